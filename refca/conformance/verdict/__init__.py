"""Judge a whole run, and report on it."""
