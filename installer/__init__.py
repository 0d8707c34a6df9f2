"""Running from a checkout, and building the installers."""
