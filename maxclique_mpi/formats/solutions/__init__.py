"""Solutions are read, written, and checked against a graph."""
