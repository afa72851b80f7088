"""Files in and out: one module per format, recognised by content."""
