"""Results put into words, tables and figures, and those onto paper. No statistic is computed here."""
