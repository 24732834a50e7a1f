"""The compiled parts of reading and showing geometry."""
