"""Automorphisms, and branching on their orbits."""
