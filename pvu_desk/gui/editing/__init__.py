"""Adding, changing and removing records of any table."""
