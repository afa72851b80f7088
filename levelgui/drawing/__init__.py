"""The geometry of the network sketch, shared by the canvas and the report."""
