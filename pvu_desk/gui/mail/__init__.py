"""Notices and their proof of mailing."""
