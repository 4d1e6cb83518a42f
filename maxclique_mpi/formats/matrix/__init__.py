"""A matrix is a table with a row and a column for each vertex."""
