"""Reproductions of the papers' numbers and figures.

Each paper has one module, which reads as a worked example.

>>> (ledger,) = reproduce("vote")
>>> claim = ledger.claims[0]
>>> claim.quantity, claim.printed, round(claim.computed, 3), claim.verdict
('independence: χ²', '5353.33', 5353.331, 'match')
"""

from reproductions.papers import reproduce

__all__ = ["reproduce"]
