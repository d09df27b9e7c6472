"""Run an analysis, write the files that --plot and --out ask for, and print the report."""

import argparse
import os
import re
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from refca import InputError
from refca.cli._inference import Step, add_regions, check_region_arguments
from refca.cli._report import Report
from refca.cli.progress import progress
from refca.core.errors import listed
from refca.core.messages import WarningNote, for_command
from refca.core.sheets import Sheet, printable
from refca.frames import data_sheets
from refca.output import Content, json_pieces, write_files

NO_GLYPH = "The plot font lacks some letters of the labels; an SVG file shows them in a browser."
# The files that --out writes for some analyses only, and that an earlier run may have left.
OCCASIONAL = re.compile(
    r"(residuals|curves)\.(png|svg|csv)|(counts|expected|pearson_residuals|models|tests|"
    r"markov_tests|other_inertias|correlation_ratios|states|periods|intervals|(row|column)_regions|"
    r"row_profiles|burt|supplementary_(rows|columns|categories|correlation_ratios|numeric))\.csv"
)
# Characters that can steer a terminal: controls other than a tab or a line end, and overrides of
# the direction of writing.
CONTROLS = re.compile(r"(?!\t|\r?\n)[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


def run_analysis(args: argparse.Namespace, analyse: Callable[..., Report]) -> int:
    """Run analyze, mca or qha. `analyse(args, step)` reads the input and returns the report.

    Either all of the files are written or none of them, and only then is anything printed.
    """
    check_region_arguments(args)
    with progress("reading") as step, for_command():
        report = analyse(args, step)
        add_regions(report, args, step)
        step("drawing")
        with warnings.catch_warnings(record=True) as caught:
            warnings.filterwarnings("always", "Glyph .* missing")
            files = _contents(report, step) if args.plot or args.out else {}
        if any(str(warning.message).startswith("Glyph") for warning in caught):
            report.notes.append(NO_GLYPH)
        for path in files:
            if os.path.isdir(os.path.realpath(path)):
                raise InputError(f"{path} is a folder; move it, or choose another place")
            if _is_input(path, report):
                raise InputError(f"{path} is the input; give --out or --plot another place")
        step("writing")
        paths = write_files(files)
        result = json_pieces(report.json(paths)) if args.json else [report.text(paths)]
    sys.stdout.writelines(result)
    print()
    return 0


def csv_lines(sheet: Sheet) -> Iterator[str]:
    """The lines of a CSV file with the whole sheet, at full precision."""
    if not all(map(str.isascii, [*sheet.rows, *sheet.columns])):
        yield "\ufeff"  # Excel needs this byte order mark to recognize UTF-8
    yield ",".join(map(_field, ["label", *sheet.columns])) + "\n"
    for label, line in zip(sheet.rows, sheet.values, strict=True):
        numbers = ",".join(map(repr, line.tolist())).replace("nan", '""')
        yield f"{_field(label)},{numbers}\n"


def _field(label: str) -> str:
    """Quote a label so that it cannot steer a terminal or run as a spreadsheet formula."""
    label = CONTROLS.sub(lambda found: printable(found[0]), label)
    formula = label.lstrip().startswith(("=", "+", "-", "@")) or label.startswith(("\t", "\r"))
    if formula and not re.fullmatch(r"[+-]\d+(\.\d+)?", label):
        label = f"'{label}"
    return '"' + label.replace('"', '""') + '"'


def _is_input(path: Path, report: Report) -> bool:
    """Whether a path leads to the input file, even through a folder that does not exist yet."""
    with suppress(OSError):  # the path does not exist, or the input is not a file
        source = sys.stdin.fileno() if report.args.file == "-" else report.read.path
        if source is not None:
            return os.path.samestat(os.stat(source), os.stat(os.path.realpath(path)))
    return False


def _contents(report: Report, step: Step) -> dict[Path, Content]:
    """The contents of each file. matplotlib is slow to import, so that is done only here."""
    from refca.cli import _pictures
    from refca.plots.rendering import figure_bytes, png_and_svg

    s, args, files = report.solution, report.args, dict[Path, Content]()
    if args.plot:
        files[args.plot] = figure_bytes(_pictures.overview(report), args.plot.suffix[1:].lower())
    if args.out:
        pictures, beside = {}, dict[Path, Content]()
        for name, figure in _pictures.figures(report).items():
            step(f"drawing {name}")
            images = png_and_svg(figure)
            beside |= {args.out / f"{name}.{suffix}": image for suffix, image in images.items()}
            pictures[name] = images["svg"]
        # The columns of a skew CA are not displayed, but they are written to a file.
        sheets = (replace(s, method="ca") if s.method == "skew_ca" else s).sheets()
        if s.method == "mca" or "counts" in report.tables:  # not if the table is too large
            sheets |= data_sheets(s, report.notes)
        for name, sheet in (sheets | report.tables).items():
            beside[args.out / f"{name}.csv"] = csv_lines(sheet)
        report.notes += _stale(args.out, [*beside, *files], report)
        beside[args.out / "report.html"] = _pictures.html(report, pictures)
        files = beside | files
    return files


def _stale(folder: Path, fresh: list[Path], report: Report) -> list[str]:
    """Warn of files from an earlier run. They are not removed, as a user may have edited them."""
    if not os.path.isfile(folder / "report.html"):
        return []
    found = (path for path in sorted(folder.iterdir()) if OCCASIONAL.fullmatch(path.name))
    if not (names := [x.name for x in found if x not in fresh and not _is_input(x, report)]):
        return []
    text = f"{folder} still holds files that are not from this run: {listed(names, len(names))}"
    return [WarningNote(f"{text}. Remove them, or give --out a new folder.", "stale-files", "out")]
