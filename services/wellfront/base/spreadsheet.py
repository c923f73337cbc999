"""Tables as CSV, for a spreadsheet."""

import csv
import io
from collections.abc import Iterable


def spreadsheet(rows: Iterable[Iterable[object]]) -> str:
    """It starts with a byte-order mark, for Excel. No text in it can be taken for a formula."""
    buffer = io.StringIO()
    csv.writer(buffer).writerows(map(_as_text, row) for row in rows)
    return "\ufeff" + buffer.getvalue()


def _as_text(cell: object) -> object:
    is_formula = isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{cell}" if is_formula else cell
