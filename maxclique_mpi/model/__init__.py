"""What is searched, and what is known of it."""
