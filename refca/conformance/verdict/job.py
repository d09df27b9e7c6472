"""A job is a run that may use stored files. This module decides which edition it runs."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from refca.conformance.cases import Case
from refca.conformance.editions import EDITIONS, NEWEST, WITHHELD, check_edition
from refca.conformance.outcomes import Outcome, examine
from refca.conformance.running.runners import Runner
from refca.conformance.verdict.baseline import Baseline, read_baseline
from refca.conformance.verdict.findings import findings
from refca.conformance.verdict.known import KnownFailures, read_known
from refca.conformance.verdict.report import Report
from refca.core.errors import InputError
from refca.core.messages import Note, argument, option


@dataclass(frozen=True)
class Job:
    """The edition of a run and its stored files. It is `pinned` unless it takes the default."""

    edition: int
    pinned: bool
    known: KnownFailures
    baseline: Baseline
    baseline_path: str | Path | None
    notes: tuple[str, ...]

    def check_baseline(self, chosen: list[Case]) -> None:
        """Refuse a baseline that has none of the chosen cases, because it would guard nothing."""
        if self.baseline_path is not None and not any(x.id in self.baseline for x in chosen):
            raise InputError(
                f"{self.baseline_path} holds none of the chosen cases",
                way_out=f"choose others, or leave out {argument('baseline')}",
                option="baseline",
            )

    def pinned_runner(self, implementation: object, runner: Runner) -> Runner:
        """The runner of an implementation, with a built-in adapter cut back to this edition."""
        if not (names := WITHHELD.get((self.edition, str(implementation)))):
            return runner

        def ask(question: dict[str, Any]) -> Any:
            answer = runner.ask(question)
            return answer and {key: x for key, x in answer.items() if key not in names}

        return SimpleNamespace(ask=ask, close=runner.close)

    def report(
        self, name: str, runner: Runner, cases: list[Case], outcomes: list[Outcome], digits: float
    ) -> Report:
        """Make the report on a run. This may run some of the failed cases again."""
        notes = self.notes if self.pinned else _older_edition(runner, cases, outcomes, digits)
        found = findings(cases, map(self.known.excused, outcomes))
        return Report(name, digits, outcomes, self.known, self.baseline, notes, self.edition, found)


def read_job(
    edition: int | None,
    known_failures: str | Path | None,
    baseline: str | Path | None,
    folders: Mapping[str, int] | None = None,
) -> Job:
    """Read a job's files. Unless `edition` is given, it runs the newest edition that they need.

    `folders` has the edition of an exported folder, by its name.
    """
    known, entries, files = KnownFailures(), Baseline(), {}
    if known_failures is not None:
        known = read_known(known_failures)
        files[str(known_failures)] = known.edition
    if baseline is not None:
        entries, files[str(baseline)] = read_baseline(baseline)
    for name, needed in files.items():
        if edition is not None and check_edition(edition) < needed:
            raise InputError(
                f"{name} is for edition {needed}, which asks more than edition {edition}",
                way_out=f"give {option('edition', needed)}, or leave that file out",
                option="edition",
            )
    files |= folders or {}
    chosen = max(files.values(), default=NEWEST) if edition is None else check_edition(edition)
    names = " and ".join(name for name in files if edition is None and files[name] == chosen)
    text = (
        f"this run uses edition {chosen} of the cases{f', because of {names}' if names else ''}. "
        f"Edition {NEWEST} is newer and checks more. To move to it, give "
        f"{option('edition', NEWEST)}, and write any baseline, known failures or export again"
    )
    notes = (Note(text, "newer-edition", "edition"),) if chosen < NEWEST else ()
    return Job(chosen, bool(files) or edition is not None, known, entries, baseline, notes)


def _older_edition(
    runner: Runner, cases: list[Case], outcomes: list[Outcome], digits: float
) -> tuple[str, ...]:
    """A note that names the newest edition in which none of this run's failures occurs."""
    status = {x.case: x.status for x in outcomes}
    offered = [x for x in cases if status.get(x.id) in ("pass", "fail")]
    failed = [x for x in offered if status[x.id] == "fail"]
    if not failed or any(case.suite == "random" for case in failed):
        return ()
    for edition in reversed(EDITIONS[:-1]):
        older = (replace(x, edition=edition) for x in failed if x.first_edition <= edition)
        checks_something = any(x.first_edition <= edition for x in offered)
        if checks_something and all(examine(runner, x, digits).status != "fail" for x in older):
            text = (
                f"edition {edition} of the cases would have passed: it has none of these failures. "
                f"To keep to that edition for now, give {option('edition', edition)}"
            )
            return (Note(text, "older-edition", "edition"),)
    return ()
