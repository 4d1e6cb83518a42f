"""An edge list is a table with a row for each pair of vertices."""
