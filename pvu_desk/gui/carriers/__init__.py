"""Carriers: where each one stands."""
