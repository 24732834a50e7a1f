"""From what the engine has settled to the result of `solve`, `certify`, `sweep` and `study`."""
