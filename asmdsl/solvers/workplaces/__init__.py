"""The searches for the stations of a real line, where more than a sum of times must fit."""
