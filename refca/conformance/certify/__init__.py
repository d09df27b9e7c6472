"""A second implementation, slow and plain, in mpmath. Its results are the certified values.

The modules that compute, all but `store`, import nothing of refca but each other.
`python -m refca.conformance.certify` stores their results, and with `--check` compares them.
"""
