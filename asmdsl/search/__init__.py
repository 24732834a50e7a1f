"""Searches for good plans, and the bounds that end them early."""
