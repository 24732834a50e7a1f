"""Searches and bounds for the station count, on tasks under plain precedence."""
