"""The scoreboard's findings in the CA packages, shown without refca's cases or numbers.

A test here fails when its package is mended: then measure the scoreboard again.
"""

import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.stats import chi2_contingency

from tests.conformance.peers import peer

TABLE = pd.DataFrame([[4, 2, 3, 2], [4, 3, 7, 4], [25, 10, 12, 4], [18, 24, 33, 13], [10, 6, 7, 2]])
ONE_SMALL_AXIS = pd.DataFrame([[10_000, 10_000, 1], [10_000, 10_010, 1], [1, 1, 10_000]])


@pytest.fixture
def records():
    """Two pairs of like variables and one more, which gives several eigenvalues above 1/Q."""
    rng = np.random.default_rng(0)
    codes = rng.integers(3, size=(60, 3))[:, [0, 0, 1, 1, 2]]
    codes = np.where(rng.random(codes.shape) < 0.3, rng.integers(3, size=codes.shape), codes)
    return pd.DataFrame(np.array(list("abc"))[codes], columns=list("vwxyz"))


@pytest.mark.parametrize("name", ["ca", "FactoMineR", "MASS", "vegan"])
def test_in_r(name):
    peer("ca")  # for its data
    command = [peer(name).command[0], Path(__file__).with_name("findings.R"), name]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


def test_prince(records):
    peer("prince")
    from prince import MCA

    one, every = (MCA(k, correction="benzecri").fit(records) for k in (1, 10))
    assert one.percentage_of_variance_[0] == pytest.approx(100)
    assert every.percentage_of_variance_[0] < 80


def test_mca():
    peer("mca")
    from mca import MCA

    model = MCA(TABLE, benzecri=False)
    np.testing.assert_allclose(model.fs_r_sup(TABLE, 2), -model.fs_r(N=2))
    np.testing.assert_allclose(model.fs_c_sup(TABLE, 2), -model.fs_c(N=2))
    model = MCA(ONE_SMALL_AXIS, benzecri=False)
    assert model.s[1] > 1e-4 and len(model.L) == 1 and (model.cos_r() == 1).all()


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize(("wrong", "right"), [(10**8, 1e8), (1e160, 1e100)])
def test_fanalysis(wrong, right):
    peer("fanalysis")
    from fanalysis.ca import CA

    counts = TABLE.to_numpy()
    np.testing.assert_allclose(CA().fit(counts * right).eig_, CA().fit(counts).eig_)
    with pytest.raises(np.linalg.LinAlgError):
        CA().fit(counts * wrong)


def test_saiph(records):
    peer("saiph")
    from saiph import fit

    two, every = fit(records, nf=2, seed=0), fit(records)
    assert two.explained_var_ratio.sum() == pytest.approx(1)
    assert every.explained_var_ratio[:2].sum() < 0.5
    assert two.s[1] < 0.99 * every.s[1]


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
def test_scientisttools(records):
    peer("scientisttools")
    from scientisttools import CA, MCA, statsCA, statsMCA

    small = TABLE.iloc[:2, :2]
    chi2, g2 = statsCA(CA().fit(small.copy())).goodness.test["statistic"]
    assert chi2 == pytest.approx(chi2_contingency(small, correction=False)[0])
    assert g2 == pytest.approx(chi2_contingency(small, correction=True, lambda_=0)[0])
    assert len(CA().fit(ONE_SMALL_AXIS.copy()).eig_) == 1
    part = statsMCA(MCA(excl=[0, 4]).fit(records)).correction
    assert part.greenacre["Eigenvalue"].equals(part.benzecri["Eigenvalue"])
    with pytest.raises(IndexError):
        CA().fit(pd.DataFrame([[1, 1], [1, 1]]))
    with pytest.raises(ValueError, match="all frequencies are zero"):
        CA().fit(TABLE / 200)
    with pytest.raises(ValueError, match="sum of the observed"):
        chi2_contingency(TABLE * 1e160)
