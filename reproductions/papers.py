"""The five papers, and the function that runs their examples."""

from refca import InputError
from reproductions import deleeuw_heijden, groenen_heijden, heijden_1985, heijden_1990, saporta_1985
from reproductions.ledger import Ledger

MODULES = (deleeuw_heijden, heijden_1990, groenen_heijden, heijden_1985, saporta_1985)
PAPERS = {module.PAPER.name: module.PAPER for module in MODULES}
TABLES = tuple(example.__name__ for paper in PAPERS.values() for example in paper.examples)


def reproduce(*names: str) -> list[Ledger]:
    """Compute the results of the papers' examples, and compare them with the printed ones.

    Parameters
    ----------
    *names : str
        Names of papers, such as "heijden_1990", or of tables, such as "vote". By default all
        examples are run.

    Returns
    -------
    list of Ledger
        One for each example, in the order of the papers. Its `claims` are the comparisons, and its
        `figures` can be drawn on request.

    Raises
    ------
    InputError
        If a name is neither a paper nor a table.

    Examples
    --------
    >>> [ledger.table for ledger in reproduce("whorls", "heijden_1990")]
    ['whorls', 'bitterling']
    """
    for name in names:
        if name not in PAPERS and name not in TABLES:
            raise InputError(
                f"there is no paper or table {name!r}; the papers are {', '.join(PAPERS)} "
                f"and the tables {', '.join(TABLES)}"
            )
    ledgers = []
    for paper in PAPERS.values():
        for example in paper.examples:
            if not names or paper.name in names or example.__name__ in names:
                ledgers.append(Ledger(paper, example.__name__))
                example(ledgers[-1])
    return ledgers
