"""The pivot tree."""
