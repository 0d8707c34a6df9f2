"""Bills: whether each was billed correctly."""
