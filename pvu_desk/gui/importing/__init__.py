"""Importing tables and bills."""
