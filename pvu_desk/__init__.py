"""PVU Desk: VoIP factors, credits and notices for a telephone company's billing office."""

__version__ = "1.2.0"
