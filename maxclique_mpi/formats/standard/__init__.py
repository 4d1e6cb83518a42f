"""The formats that have a name, a module each, and what several of them share."""
