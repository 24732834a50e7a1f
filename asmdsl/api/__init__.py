"""One module for each thing that a user can ask. `asmdsl` exports their functions."""
