"""A tariff as dated, cited data, and its strict loader."""
