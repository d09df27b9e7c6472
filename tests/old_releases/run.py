"""Show that refca catches documented bugs in the releases that had them.

    python tests/old_releases/run.py

pip installs each release into a scratch environment, which is removed at the end. A bug counts as
caught if the faulty release fails the quantity that the bug concerns, and a mended release passes
it, on the same case and through the same calls. Needs Python 3.11 or 3.12.
"""

import subprocess
import sys
import tempfile
import venv
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

from refca.conformance import load
from refca.conformance.grading.digits import DIGITS
from refca.conformance.outcomes import examine
from refca.conformance.running.runners import runner_for

# Every release below runs on these.
STACK = "numpy==1.26.4 scipy==1.13.1 pandas==2.2.3 scikit-learn==1.5.2 matplotlib==3.8.4"
STACK += " altair==5.5.0 fbpca==1.0"
MENDED = {"prince": "0.23.0", "mca": "1.0.4"}


class Bug(NamedTuple):
    package: str
    faulty: str  # versions
    call: str  # a function of calls.py
    case: str
    quantity: str


# docs/bugs.md describes each, and gives its source.
BUGS = [
    Bug("prince", "0.2.6", "coordinates", "vote-ca", "row_coordinates"),
    Bug("prince", "0.2.6 0.7.1", "total_inertia", "gaps-incomplete-mca-skipped", "total_inertia"),
    Bug("prince", "0.7.1 0.10.4 0.13.0", "placed", "traits-mca", "supplementary_row_coordinates"),
    Bug("prince", "0.7.1", "benzecri_inertias", "traits-mca", "benzecri_inertias"),
    Bug("prince", "0.7.1 0.10.4", "eigenvalues", "codes-integer-mca", "eigenvalues"),
    Bug("prince", "0.16.0 0.19.0", "greenacre_shares", "traits-mca", "greenacre_shares"),
    Bug("prince", "0.19.0", "greenacre_shares", "passive-specific-mca", "greenacre_shares"),
    Bug("mca", "1.0", "mca_eigenvalues", "empty-column-ca", "eigenvalues"),
]


def install(folder, *requirements):
    command = [folder / "bin" / "python", "-m", "pip", "install", "--quiet", *requirements]
    done = subprocess.run(command, capture_output=True, text=True)
    if done.returncode:
        sys.exit(f"pip could not install {' '.join(requirements)}:\n{done.stderr}")


def graded(bug, folder):
    """The outcome of the bug's case, with the release that is now in the environment."""
    (case,) = (case for case in load() if case.id == bug.case)
    adapter = f"{Path(__file__).with_name('calls.py')}:{bug.call}"
    with closing(runner_for(adapter, python=folder)) as runner:
        return examine(runner, case, DIGITS)


def why_not_caught(bug, faulty, mended):
    """Why the two outcomes do not show that the bug is caught, or "" if they do."""
    if bug.quantity not in faulty.failed:
        return f"the faulty release does not fail it. {faulty.message}"
    if mended.status != "pass" or bug.quantity not in mended.scores:
        return f"the mended release does not pass it. {mended.message}"
    return ""


def main():
    releases = {}
    for bug in BUGS:
        for version in *bug.faulty.split(), MENDED[bug.package]:
            releases.setdefault(f"{bug.package}=={version}", {})[bug] = version
    outcomes = {}
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        venv.create(folder, with_pip=True)
        install(folder, *STACK.split())
        for requirement, bugs in releases.items():
            print(requirement, file=sys.stderr)
            install(folder, "--no-deps", requirement)
            outcomes |= {(bug, version): graded(bug, folder) for bug, version in bugs.items()}
    reasons = []
    for bug in BUGS:
        for version in bug.faulty.split():
            faulty = outcomes[bug, version]
            reasons.append(why_not_caught(bug, faulty, outcomes[bug, MENDED[bug.package]]))
            verdict = "NOT CAUGHT" if reasons[-1] else "caught"
            print(f"{verdict}: {bug.package} {version}, {bug.case}, {bug.quantity}")
            print("\n".join(f"    {line}" for line in (reasons[-1] or faulty.message).splitlines()))
    print(f"{reasons.count('')} of {len(reasons)} caught")
    return int(any(reasons))


if __name__ == "__main__":
    sys.exit(main())
