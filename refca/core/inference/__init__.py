"""How sure a result is: permutation tests of sequences, and bootstrap regions of a map."""

from refca.core.inference.markov import MarkovTests, PermutationTest, markov_tests

__all__ = ["MarkovTests", "PermutationTest", "markov_tests"]
