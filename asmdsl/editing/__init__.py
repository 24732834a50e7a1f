"""What an editor asks about a spec. All of it works where there are errors."""
