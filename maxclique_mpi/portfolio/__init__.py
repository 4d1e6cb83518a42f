"""The portfolio decides which engines run, for how much of the time, and on which workers."""
