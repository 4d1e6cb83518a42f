"""Tables with a row and a column for each vertex."""
