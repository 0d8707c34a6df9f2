"""Writing notices and emails."""
