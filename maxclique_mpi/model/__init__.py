"""These modules say what is searched, and what is known of it."""
