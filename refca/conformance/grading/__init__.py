"""Score an implementation's answer against the right values; docs/grading.md has the rules."""
