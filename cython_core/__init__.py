"""The compiled core: whatever runs for each search node or each edge."""
