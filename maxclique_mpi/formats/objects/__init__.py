"""These modules read the graphs that a caller holds in memory."""
