"""Finds the table in a survey file: its header, separator, decimal mark and units."""

import csv
import re
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from wellfront.arrays import Floats
from wellfront.errors import InputError
from wellfront.text import parse_number
from wellfront.units import FOOT

# Header words without case, spaces or punctuation. Of two columns for one quantity, the earlier word wins.
_WORDS = {
    "md": "md mdmsl mdrkb mdkb mdepth measureddepth measdepth",
    "inc": "inc incl inclination incline dev deviation devi drift",
    "azi": "azimgn azimuthgrid azigrid gridazimuth azi azim azimuth az azm hazi azimtn",
    "x": "x easting xutme utme utmx xutm xcoord xcoordinate mapeast gridx",
    "y": "y northing yutmn utmn utmy yutm ycoord ycoordinate mapnorth gridy",
    "z": "z elevation elev depth",
    "tvdss": "tvdss tvdmsl ztvdss sstvd",
    "tvd": "tvd tvdrkb tvdkb trueverticaldepth verticaldepth",
    "east": "east ew dx eastwest xoffset",
    "north": "north ns dy northsouth yoffset",
}
_NAMES = {word: (key, rank) for key, words in _WORDS.items() for rank, word in enumerate(words.split())}
_LENGTHS = dict.fromkeys(("m", "meter", "meters", "metre", "metres"), 1.0) | {"km": 1000.0}
_LENGTHS |= dict.fromkeys(("ft", "feet", "foot"), FOOT) | dict.fromkeys(("usft", "ftus"), 1200 / 3937)
_ANGLES = dict.fromkeys(("deg", "degree", "degrees", "dega", "°"), 1.0)
_ANGLES |= dict.fromkeys(("rad", "radians"), 180 / np.pi) | {"gon": 0.9}
_UNITS = _LENGTHS | _ANGLES
_UNIT = "|".join(sorted(_UNITS, key=len, reverse=True))
_LENGTH = "|".join(sorted(_LENGTHS, key=len, reverse=True))


class Column(NamedTuple):
    position: int
    unit: float  # in metres or degrees


@dataclass
class Table:
    name: str
    header_line: int
    columns: dict[str, Column]
    rows: list[list[str]]
    lines: list[int]
    says_elevation: bool = False

    def column(self, key: str) -> Floats:
        """A column's numbers, in metres or degrees."""
        position, unit = self.columns[key]
        cells = [row[position] if position < len(row) else "" for row in self.rows]
        values = [parse_number(self._plain(cell)) for cell in cells]
        for cell, value, line in zip(cells, values, self.lines, strict=True):
            if value is None or value in (-999.25, -9999):
                raise InputError(
                    f"{self.name}:{line}: {key.upper()} is {cell!r}. Give a number, or remove the row."
                )
        self._check_commas(cells)
        return np.asarray(np.array(values, dtype=float) * unit)

    @staticmethod
    def _plain(cell: str) -> str:
        cell = re.sub(r"(?<=\d)[ '’](?=\d{3}(\D|$))", "", cell)
        if re.fullmatch(r"[+-]?\d{1,3}((,\d{3})+\.\d*|(,\d{3}){2,})", cell):
            return cell.replace(",", "")
        if re.fullmatch(r"[+-]?\d{1,3}((\.\d{3})+,\d*|(\.\d{3}){2,})", cell):
            cell = cell.replace(".", "")
        return cell.replace(",", ".")

    def _check_commas(self, cells: list[str]) -> None:
        """`1,234` and `1.234` are decimals only if the table uses that mark, and not the other, for them."""
        everything = [cell for row in self.rows for cell in row]
        for mark, other in (",.", ".,"):
            thousands = re.compile(rf"[+-]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+")
            doubt = next(
                (n for n, cell in enumerate(cells) if thousands.fullmatch(cell) and cell.count(mark) == 1),
                None,
            )
            if doubt is None:
                continue
            decimals = {
                m for cell in everything if not thousands.fullmatch(cell) for m in _decimal_mark(cell)
            }
            if other in decimals or (mark == "," and mark not in decimals):
                raise InputError(
                    f"{self.name}:{self.lines[doubt]}: the {mark!r} in {cells[doubt]} could mark decimals or "
                    "thousands. Save the file without thousands separators."
                )


def _decimal_mark(cell: str) -> str:
    found = re.fullmatch(r"[+-]?[\d.,' ]*([.,])\d+", cell)
    return found[1] if found and cell.count(found[1]) == 1 else ""


def read_table(text: str, name: str, unit: float) -> Table:
    lines = text.split("\n")
    filled = [n for n, line in enumerate(lines) if line.strip()]
    for n in filled[:300]:
        for separator in (";", "\t", "|", ",", " "):
            cells = _header_cells(lines[n], separator)
            if _is_header([_label(cell)[0] for cell in cells]):
                return _with_header(name, lines, n, cells, separator, unit)
    first = [lines[n].split() for n in filled[:4]]
    if (
        len(first) == 4
        and len(first[0]) == len(first[3]) == 1
        and len(first[2]) >= 3
        and first[3][0].isdigit()
    ):
        keys, start = ("x", "y", "z"), filled[min(3 + int(first[3][0]), len(filled) - 1)] + 1  # RMS
    elif named := [n for n in filled[:300] if re.match(r"\s*(WELLNAME|name\s)", lines[n], re.IGNORECASE)]:
        keys, start = ("x", "y", "tvdss", "md"), named[0] + 1  # type: ignore[assignment]
    else:
        raise InputError(
            f"{name}:{filled[0] + 1 if filled else 1}: no header names the columns. "
            "Add a line such as X,Y,Z or MD,INC,AZI above the numbers."
        )
    rows, numbers = _rows(name, lines, start, " ", None)
    unit = _stated_unit(lines[:start], "", name) or unit
    return Table(
        name, start, {key: Column(n, unit) for n, key in enumerate(keys[: len(rows[0])])}, rows, numbers
    )


def _split(line: str, separator: str) -> list[str]:
    if separator == " ":
        return [cell.strip('"') for cell in line.split()]
    try:
        return [
            cell.strip() for cell in next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
        ]
    except csv.Error:
        return [line]


def _header_cells(line: str, separator: str) -> list[str]:
    line = re.sub(r"^\s*(#|--)", "", line)
    if separator == " ":
        line = re.sub(
            r"\s+(?=[\[(])", "", re.sub(r"[\[(][^\])]*[\])]", lambda m: m[0].replace(" ", ""), line)
        )
        line = re.sub(r",\s*in \w+\s*$", "", line)
    return _split(line, separator)


def _label(cell: str) -> tuple[str, str]:
    """A header cell's word and unit: `MD [ft]`, `md_ft` and `MD (ft RKB)` all give md and ft."""
    cell = cell.lower().strip()
    if bracketed := re.fullmatch(r"(.*?)[\[(](.*)[\])]", cell):
        word, unit = bracketed[1], bracketed[2].strip().replace("us ft", "usft")
        if known := re.match(rf"({_UNIT})(?=$|[ ,]|rkb|kb|msl|md|tvd|ss|rt)", unit):
            unit = known[1]
        if not _NAMES.get(re.sub(r"[^a-z]", "", word)) and unit in _NAMES:  # Measured depth (MD)
            word, unit = unit, ""
        elif unit in _NAMES or unit in ("grid", "rkb", "kb", "msl", "utm"):
            unit = ""
    elif suffixed := re.fullmatch(rf"(.+?)(?:[ _,/]+(?:in )?({_UNIT})|(°))", cell):
        word, unit = suffixed[1], suffixed[2] or suffixed[3]
    else:
        word, unit = cell, ""
    return re.sub(r"[^a-z0-9]", "", word), unit


def _is_header(words: list[str]) -> bool:
    known = {_NAMES[word][0] for word in words if word in _NAMES}
    prose = {"and", "are", "in", "is", "of", "the", "given"} & set(words)
    return len(known) >= 3 and not prose


def _with_header(
    name: str, lines: list[str], at: int, cells: list[str], separator: str, unit: float
) -> Table:
    labels = [_label(cell) for cell in cells]
    below = next((line for line in lines[at + 1 :] if line.strip(" \t,;|")), "")
    units = [cell.lower().strip("[]() ") for cell in _header_cells(below, separator)]
    if sum(cell in _UNITS for cell in units) >= 2:  # a row of units under the names
        if separator == " " and len(units) != len(labels):
            raise InputError(
                f"{name}:{at + 2}: the units do not line up with the columns. Write them as MD[ft]."
            )
        labels = [
            (word, own or under)
            for (word, own), under in zip(labels, units + [""] * len(labels), strict=False)
        ]
    words = [word for word, _ in labels]
    if (
        "depth" in words
        and not {*_WORDS["md"].split(), "x", "easting"} & set(words)
        and {*_WORDS["inc"].split()} & set(words)
    ):
        labels[words.index("depth")] = ("md", labels[words.index("depth")][1])
    found: dict[str, tuple[int, int, str]] = {}
    for position, (word, stated) in enumerate(labels):
        if word in _NAMES:
            key, rank = _NAMES[word]
            if key in found and found[key][0] == rank:
                raise InputError(f"{name}:{at + 1}: two columns are named {cells[position]!r}. Keep one.")
            found[key] = min(found.get(key, (rank, position, stated)), (rank, position, stated))
    rows, numbers = _rows(name, lines, at + 1, separator, [position for _, position, _ in found.values()])
    for row, line in zip(rows, numbers, strict=True):
        if any(row[len(cells) :]) or (separator == " " and len(row) < len(cells)):
            raise InputError(
                f"{name}:{line}: the row has {len(row)} values and the header {len(cells)} names. "
                "With decimal commas, separate the columns with semicolons."
            )
    notes = lines[:at] + re.findall(r", in \w+\s*$", lines[at]) + lines[numbers[-1] :]
    own = {_LENGTHS[stated] for _, _, stated in found.values() if stated in _LENGTHS}
    columns = {}
    for key, (_, position, stated) in found.items():
        known = _ANGLES if key in ("inc", "azi") else _LENGTHS
        if stated and stated not in known:
            raise InputError(
                f"{name}:{at + 1}: the unit of {cells[position]!r} is not known. Use m, ft or deg."
            )
        if stated or known is _ANGLES:
            size = known.get(stated, 1.0)
        elif noted := _stated_unit(notes, key, name):
            size = noted
        elif own - {unit}:
            raise InputError(
                f"{name}:{at + 1}: {cells[position]!r} has no unit, and others have. Add its own."
            )
        else:
            size = unit
        columns[key] = Column(position, size)
    elevation = "z" in found and labels[found["z"][1]][0].startswith("elev")
    return Table(name, at + 1, columns, rows, numbers, elevation)


def _stated_unit(notes: list[str], key: str, name: str) -> float | None:
    """The length unit that the text around the table gives for a column."""
    text = "\n".join(notes).lower()
    petrel = {
        "x": rf"x-coordinate:.*\(({_LENGTH})\)",
        "y": rf"y-coordinate:.*\(({_LENGTH})\)",
        "east": rf"dx dy .* in ({_LENGTH})-units",
        "north": rf"dx dy .* in ({_LENGTH})-units",
    }
    if specific := re.search(petrel.get(key, rf"depth \(z.* in ({_LENGTH})-units"), text):
        return _LENGTHS[specific[1]]
    said = {
        _LENGTHS[word] for word in re.findall(rf"(?:\bunits?\W+(?:are\W+)?|\bin\s+|[\[(])({_LENGTH})\b", text)
    }
    if len(said) > 1:
        raise InputError(
            f"{name}:1: the text names both metres and feet. State each column's unit, as MD[ft]."
        )
    return said.pop() if said else None


def _rows(
    name: str, lines: list[str], start: int, separator: str, used: list[int] | None
) -> tuple[list[list[str]], list[int]]:
    """The rows of numbers, and their lines. Text may stand above and below them, but not among them."""
    rows: list[list[str]] = []
    numbers: list[int] = []
    interruption = 0
    for number, line in enumerate(lines[start:], start + 1):
        row = _split(line, separator)
        if not any(row) or re.match(r"\s*(#|--)", line):
            continue
        wanted = [row[n] for n in used or range(3) if n < len(row)]
        if sum(bool(re.fullmatch(r"[+-]?[\d.,' ’]*\d[.,]?([eEdD][+-]?\d+)?", cell)) for cell in wanted) < 2:
            interruption = interruption or (number if rows else 0)
        elif interruption:
            raise InputError(
                f"{name}:{interruption}: {lines[interruption - 1].strip()[:40]!r} interrupts the stations. "
                "Keep one well in a file, and no text among its rows."
            )
        elif not re.match(r"(?i)total|sum\b", row[0]):
            rows.append(row)
            numbers.append(number)
    if not rows:
        raise InputError(
            f"{name}:{start}: no stations follow. Add rows of numbers, separated as the header is."
        )
    return rows, numbers
