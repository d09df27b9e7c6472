"""The log-linear models: their iterations, their fits and their tests."""
