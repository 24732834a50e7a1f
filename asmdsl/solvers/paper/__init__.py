"""Hong and Cho's annealer, as the paper gives it."""
