"""Tables as people save them: text to a grid, headings to columns, rows to records."""
