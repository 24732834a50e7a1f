"""Annealing on a sequence and its station cuts together. It serves the whole model."""
