"""One run: rank 0's supervision, checkpoints, listing and reporting."""
