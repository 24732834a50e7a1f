"""Provers: CP-SAT, the exact search over subassemblies, and explained conflicts."""
