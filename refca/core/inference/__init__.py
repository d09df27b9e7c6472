"""Statistical inference: simulated p values, tests of sequences, and confidence regions."""
