"""Solutions: their files, and checking one against a graph."""
