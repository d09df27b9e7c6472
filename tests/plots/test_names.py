import numpy as np

from refca.plots.names import shortened


def test_names_differ_after_the_cut_if_and_only_if_they_did_before():
    rng = np.random.default_rng(0)
    words = ["a" * 20, "b" * 20, "x", "y", " ", "…", "the long way round "]
    for _ in range(300):
        names = ["".join(rng.choice(words, rng.integers(1, 7))) for _ in range(30)]
        short = shortened(names, 24)
        assert len(set(short)) == len(set(names)) == len(set(zip(names, short, strict=True)))


def test_what_differs_is_kept():
    assert shortened([f"{'a' * 30}{x}{'b' * 30}" for x in "12"]) == ["…1…", "…2…"]
    names = [
        f"Employed persons in the {x} sector, aged 15 to 64 years" for x in ("farm", "fishing")
    ]
    assert shortened([*names, "short"]) == ["…farm…", "…fishing…", "short"]
