"""Today: what the clerk must do."""
