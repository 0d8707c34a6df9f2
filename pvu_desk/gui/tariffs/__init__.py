"""Making, changing and adopting a tariff."""
