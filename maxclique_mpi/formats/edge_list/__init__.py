"""Tables with a row for each pair of vertices."""
