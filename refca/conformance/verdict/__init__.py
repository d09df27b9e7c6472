"""Give the verdict on a run."""
