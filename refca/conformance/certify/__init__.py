"""The certifier: a slow, independent implementation in mpmath, which gives the right answers.

Apart from `store` and `__main__`, its modules import nothing from the rest of refca.
`python -m refca.conformance.certify` stores its results, and `--check` verifies the stored ones.
"""
