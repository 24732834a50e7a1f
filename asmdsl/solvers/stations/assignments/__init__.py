"""Annealing on the station of each task. It is strongest where tasks are near half the cycle."""
