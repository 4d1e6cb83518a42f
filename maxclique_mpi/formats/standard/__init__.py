"""These formats have names. Those that share most of their code share a module."""
