"""Graphs that a caller holds in memory."""
