"""From a file to rows of cells: bytes, archives, encodings, cells, numbers and titles."""
