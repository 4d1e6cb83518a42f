"""These tables have a row for each vertex, and go with a graph."""
