"""These modules deal with the machine around a run: launchers, signals, time and files."""
