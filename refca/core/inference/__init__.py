"""How sure a result is: permutation tests of sequences, and bootstrap regions of a map."""

from refca.core.inference.markov import MarkovTests, PermutationTest, markov_tests
from refca.core.inference.regions import Regions, bootstrap

__all__ = ["MarkovTests", "PermutationTest", "Regions", "bootstrap", "markov_tests"]
