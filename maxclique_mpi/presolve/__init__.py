"""What is done to a graph before the search: orders, reductions, bounds and structure."""
