"""The facts an office keeps, as frozen records, and the checks that they must pass."""
