"""The office file: SQLite through SQLAlchemy, with its migrations, history, lock and backups."""
