"""These modules lead from a file's bytes to rows of cells, numbers and titles."""
