"""Run declarative scaling experiments, and draw their tables and plots."""
