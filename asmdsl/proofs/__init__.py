"""The checker of proof files. It searches nothing, and uses only the plain model."""
