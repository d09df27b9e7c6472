"""Find the likely cause of a failure."""
