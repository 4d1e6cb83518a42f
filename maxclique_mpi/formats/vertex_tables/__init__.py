"""Tables with a row for each vertex, which go with a graph."""
