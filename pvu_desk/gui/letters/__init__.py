"""Carriers' factor letters."""
