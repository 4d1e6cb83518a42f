"""This package counts and lists cliques."""
