"""History and backups."""
