"""Score what was given against what is right."""
