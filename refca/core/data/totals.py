"""Moved to `refca.core.checks.totals`."""

from refca.core.checks.totals import find_totals as find_totals
