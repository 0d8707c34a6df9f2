"""Files of every kind that are dropped or chosen."""
