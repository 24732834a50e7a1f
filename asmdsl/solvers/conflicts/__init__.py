"""Rules that cannot all hold: found near what a sequence breaks, and narrowed to a minimal set."""
