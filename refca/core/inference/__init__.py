"""Statistical inference: simulated p values, tests of sequences, and confidence regions."""

from refca.core.inference.markov import MarkovTests, PermutationTest, markov_tests
from refca.core.inference.regions import Regions, bootstrap
from refca.core.inference.simulated import SimulatedTest, simulated_p_value

__all__ = [
    "MarkovTests",
    "PermutationTest",
    "Regions",
    "SimulatedTest",
    "bootstrap",
    "markov_tests",
    "simulated_p_value",
]
