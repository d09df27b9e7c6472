"""Seeded data for the fixed cases. They use only integers, so every machine gets the same."""

import hashlib
import struct


def integers(seed: str, count: int, below: int) -> list[int]:
    """`count` integers from 0 to `below` - 1, taken from the SHAKE-128 hash of the seed."""
    stream = hashlib.shake_128(seed.encode()).digest(4 * count)
    return [word % below for word in struct.unpack(f"<{count}I", stream)]


def table(seed: str, rows: int, cols: int, below: int, least: int = 0) -> list[list[int]]:
    """Counts without any structure."""
    cells = [least + x for x in integers(seed, rows * cols, below - least)]
    return [cells[i * cols : (i + 1) * cols] for i in range(rows)]


def words(seed: str, count: int, levels: list[int], percent: int) -> list[str]:
    """Records as words. `percent` of the letters follow the record's latent class."""
    noise = table(seed, count, 2 * len(levels) + 1, 3600)
    return [
        "".join(
            chr(ord("a") + (row[-1] if row[2 * k] % 100 < percent else row[2 * k + 1]) % size)
            for k, size in enumerate(levels)
        )
        for row in noise
    ]


def lives(seed: str, count: int, states: str, length: int) -> list[list[tuple[str, float]]]:
    """Histories of up to four spells each, from time 0 to `length`."""
    result = []
    for row in table(seed, count, 7, 3600):
        ends = sorted({1 + x % length for x in row[:3]} | {length})
        result.append([(states[row[3 + k] % len(states)], float(t)) for k, t in enumerate(ends)])
    return result
