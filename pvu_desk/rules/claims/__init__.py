"""A carrier's claims against our bills: what is granted, and why."""
