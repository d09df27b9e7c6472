"""`refca cases`: showing a generated case, and bad usage."""

import pytest

from tests.cli.running import fixture_for

cases_command = fixture_for("cases")


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("--testthat", "belong to"),
        ("export x --digits 4", "belong to"),
        ("export x --testthat --digits 0", "above 0"),
        ("export x --testthat --case ring-ca", "tied axes"),
        ("export x --edition 0", "no edition 0"),
        ("--edition 1 --method subset_ca", "give --edition 2"),
        ("--edition 1 --case corrected-mobility-*", "give --edition 2"),
    ],
)
def test_bad_usage(cases, line, said):
    assert said in cases.error(line)


def test_a_generated_case_is_shown_by_its_id(cases):
    assert cases.json("show random-mca-4-2")["method"] == "mca"
