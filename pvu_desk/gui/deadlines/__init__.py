"""Deadlines and the windows for letters."""
