"""What the mapper makes of a well, and the deck writer needs."""

from typing import NamedTuple


class Connection(NamedTuple):
    """A well's connection to one active cell, in metric units."""

    i: int  # one-based
    j: int
    k: int
    cf: float  # cP·m³/day/bar
    kh: float  # mD·m
    direction: str  # X, Y or Z
    md_in: float = 0.0  # m, at the first entry
    md_out: float = 0.0  # m, at the last exit
    length: float = 0.0  # m of hole inside the cell
