"""Rank 0 supervises a run, saves its checkpoints, lists its cliques and reports its result."""
