"""Charts as SVG that needs no style sheet, for the page and as files of their own."""
