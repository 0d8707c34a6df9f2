"""Pure functions over frozen records. Nothing here reads a file or the clock."""
