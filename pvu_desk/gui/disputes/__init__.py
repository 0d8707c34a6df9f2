"""Verification, disputes and audits."""
