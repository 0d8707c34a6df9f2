"""A company's details, rates and tariff."""
