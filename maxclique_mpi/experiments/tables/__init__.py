"""This package runs declarative scaling experiments, and draws their tables and plots."""
