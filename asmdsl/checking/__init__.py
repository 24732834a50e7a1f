"""Whether a spec holds, and what a change to it does."""
