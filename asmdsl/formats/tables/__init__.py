"""Task lists in CSV files and workbooks."""
