"""The five papers, and the choice among their examples."""

from refca import InputError
from reproductions import deleeuw_heijden, groenen_heijden, heijden_1985, heijden_1990, saporta_1985
from reproductions.ledger import Ledger

MODULES = (deleeuw_heijden, heijden_1990, groenen_heijden, heijden_1985, saporta_1985)
PAPERS = {module.PAPER.name: module.PAPER for module in MODULES}
TABLES = tuple(example.__name__ for paper in PAPERS.values() for example in paper.examples)


def reproduce(*names: str) -> list[Ledger]:
    """Work through the papers' examples, and return the ledger of each.

    Parameters
    ----------
    *names : str
        Papers or tables; by default all.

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
