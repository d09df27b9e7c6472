"""Write a report as JUnit XML, within the junit-10 schema of Jenkins."""

from collections.abc import Mapping
from xml.etree import ElementTree

from refca.conformance.outcomes import Outcome
from refca.conformance.verdict.report import BAD, NOTHING, STATUSES, Report, by_suite
from refca.core.sheets import printable


def junit(report: Report, seconds: Mapping[str, float]) -> bytes:
    """Each case is one test. The file holds a failure if and only if the run fails."""

    def time(outcomes: list[Outcome]) -> str:
        return f"{sum(seconds.get(x.case, 0.0) for x in outcomes):.3f}"

    def totals(outcomes: list[Outcome]) -> dict[str, str]:
        failures = sum(x.status in BAD for x in outcomes)
        counts = {"tests": str(len(outcomes)), "failures": str(failures), "errors": "0"}
        return counts | {"time": time(outcomes)}

    outcomes = list(report.outcomes)
    if not report.checked:
        outcomes.append(Outcome("something-was-checked", "run", "all", "fail", problem=NOTHING))
    closing = "\n".join(map(printable, [*report.limits, report.verdict]))
    root = ElementTree.Element("testsuites", totals(outcomes), name="refca verify")
    for name, members in by_suite(outcomes).items():
        skipped = str(sum(x.status not in ("pass", *BAD) for x in members))
        suite = ElementTree.SubElement(
            root, "testsuite", totals(members), name=name, skipped=skipped
        )
        for x in members:
            names = {"classname": f"refca.{name}.{x.method}", "name": printable(x.case)}
            test = ElementTree.SubElement(suite, "testcase", names, time=time([x]))
            if x.status != "pass":
                lines = [printable(line) for line in x.message.split("\n") if line]
                bad = x.status in BAD
                summary = lines[0] if bad else STATUSES[x.status]
                tag = ElementTree.SubElement(test, "failure" if bad else "skipped", message=summary)
                tag.text = "\n".join(lines)
        ElementTree.SubElement(suite, "system-out").text = closing
    ElementTree.indent(root)
    return bytes(ElementTree.tostring(root, encoding="utf-8", xml_declaration=True)) + b"\n"
