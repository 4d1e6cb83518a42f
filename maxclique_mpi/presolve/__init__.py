"""Presolve orders, reduces and bounds a graph before the search."""
