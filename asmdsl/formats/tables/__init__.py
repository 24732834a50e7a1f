"""Task lists in text files and workbooks. `choosing.py` says how one is understood."""
