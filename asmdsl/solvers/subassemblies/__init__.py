"""Exact answers from going through a product's subassemblies, each one once."""
