"""These are the compiled searches."""
