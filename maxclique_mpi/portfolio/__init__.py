"""Which engine gets how much time, and on which workers."""
