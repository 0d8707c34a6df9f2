"""Setting up a company."""
