"""Measuring the solver: races against its peers, efficiency tables and timelines."""
