"""What the name of a row or column suggests that it holds.

A name is only a hint: callers confirm it with the values, or say what they assumed.
"""

import re
from collections.abc import Sequence
from itertools import compress

_LAST_WORD = r"(.*[ _.])?"  # so that "id" also matches "plot id" and "plot_id"
_COUNT = "n|counts?|freq(uency)?|cases|anzahl|aantal|effectif"
_VARIABLE = "year|age|label|name|row|from|origin|class|group|state|wave"
_TOTAL = "(sub)?(total[set]?|totaal|sums?|summe|suma|somme|(ins)?gesamt|[σ∑]|итого|всего|合計|合计)"
_SUBTOTAL = rf"(.*\W)?{_TOTAL}(\W.*)?|(?-i:All .+|.+ All)"

# A pattern must match the whole name, in any letter case.
_PATTERNS = {
    # Columns of a file with one record per line.
    "subject": rf"|{_LAST_WORD}(id|subject|person|patient|case|respondent|participant)|pid|nr"
    r"|no\.?",
    "count": f"{_COUNT}|number|weight",
    "frequency": f"{_COUNT}|len|count_all|w(eigh)?t",
    "weight": f"{_LAST_WORD}(weights?|wt|wgt)|freq|count",
    "origin": "from|origin|before",
    "state": "state|status",
    "time": "time|date",
    "any time": f"{_LAST_WORD}(time|date|year|month|week|day|wave|step)|t",
    "start": "start|begin|from",
    "end": "end|stop|to",
    # The top left cell of a cross-table. "Age group" heads a column of labels, but "Working class"
    # is itself a label, so a name that only ends in such a word is weaker evidence.
    "labels": rf"|unnamed: 0|.*\\.*|{_LAST_WORD}(id|code|index)|{_VARIABLE}|from ?/ ?to",
    "perhaps labels": f".*/.*|.*[ _.]({_VARIABLE})",
    # Rows and columns of a cross-table that hold no counts of their own.
    "total": f"((grand|row|col|column) )?{_TOTAL}[:.]?",
    "subtotal": _SUBTOTAL,
    "perhaps total": rf"{_SUBTOTAL}|n|(all|both|whole)\b.*|overall|ensemble|(active )?margin.*"
    r"|.*(\btot|total).*|",
    "base": r"((un)?weighted |effective )?(n|n ?=.*|(base|sample size|(all )?respondents)\b.*)",
    "identifier": f"{_LAST_WORD}(id|code|nr|index|zip|fips)|.*[a-z](?-i:I[Dd])|#|unnamed: 0",
    "rate": ".*(%|(?<![a-z])(per ?cent(age)?|pct|mean|average|rate|share|accuracy|precision|recall"
    "|error|sensitivity|specificity|f1|kappa)(?![a-z])).*",
    "measurement": r"(\D*[ _.(])?(%|per ?cent(age)?|pct|rate|ratio)\)?|(%|mean|median)( \D*)?"
    "|(year|age|depth|lat(itude)?|lon(g?itude)?|altitude|elevation|temp(erature)?|ph|area"
    r"|population)([ _.]\(?[^\d\s]{1,3}\)?)?",
}
_COMPILED = {meaning: re.compile(pattern, re.IGNORECASE) for meaning, pattern in _PATTERNS.items()}


def suggests(name: str, *meanings: str) -> bool:
    """Whether a name suggests one of these meanings.

    >>> suggests("Grand Total", "total"), suggests("plot_id", "count", "weight")
    (True, False)
    """
    return any(_COMPILED[meaning].fullmatch(name) for meaning in meanings)


def suggesting(names: Sequence[str], meaning: str) -> list[int]:
    """The positions of the names that suggest this meaning."""
    if all(names) and "".join(names).isdecimal():  # default labels, of which there may be many
        return []
    return list(compress(range(len(names)), map(_COMPILED[meaning].fullmatch, names)))
