"""Credits: due, issued and outstanding."""
