"""Run an implementation on the cases: as a function, as a command, or by hand from files."""
