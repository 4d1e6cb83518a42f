"""Local searches: they find cliques, and prove nothing."""
