"""These modules build, scan and convert graphs."""
