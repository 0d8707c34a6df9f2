"""Call studies."""
