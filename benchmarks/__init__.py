"""Measurements of speed, memory and quality. Run them from the top folder with `python -m`."""
