"""Results as people read them: in a terminal, as a page and as a chart."""
