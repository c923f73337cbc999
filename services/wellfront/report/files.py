"""`results.json`, and the same designs as a CSV file."""

import itertools
import json
from dataclasses import asdict, fields
from pathlib import Path
from typing import Any

from wellfront.base.errors import InputError
from wellfront.base.spreadsheet import spreadsheet
from wellfront.base.text import read_text
from wellfront.model.deliverability import SHARES
from wellfront.model.design import Spread
from wellfront.model.results import Design, Results
from wellfront.report.results import in_order

FORMAT = 1
FILE = "results.json"


def as_json(results: Results) -> str:
    """The text of `results.json`."""
    return json.dumps({"format": FORMAT, **asdict(results)}, indent=1, allow_nan=False) + "\n"


def read_results(folder: str | Path) -> Results:
    """Read the `results.json` in a run's folder. The run may still be going."""
    path = Path(folder) / FILE
    try:
        data = json.loads(read_text(path))
        if data["format"] > FORMAT:
            raise InputError(
                f"{path}: a later Wellfront wrote it (format {data['format']}). Upgrade to read it."
            )
        for key in ("designs", "screened_out"):
            data[key] = [Design(**_known(Design, design)) for design in data.get(key, [])]
        return Results(**_known(Results, data))
    except (ValueError, KeyError, TypeError):
        raise InputError(
            f"{path}: is not as Wellfront wrote it. `wellfront report` writes it again."
        ) from None


def _known(kind: type[Design] | type[Results], data: dict[str, Any]) -> dict[str, Any]:
    return {each.name: data[each.name] for each in fields(kind) if each.name in data}


def as_csv(results: Results) -> str:
    """One row for each design, simulated or not."""
    rows = [_row(design, results) for design in in_order(results)]
    blank = _row(Design("", "failed", None, False, 0, None, None, {}), results)
    heading = list(
        dict.fromkeys(itertools.chain(*rows[:1], blank, *rows))
    )  # designs may differ in their wells
    return spreadsheet([heading, *([row.get(key) for key in heading] for row in rows)])


def _row(design: Design, results: Results) -> dict[str, object]:
    """New columns go last, so that those of earlier releases keep their positions."""
    row: dict[str, object] = {
        "id": design.id,
        "status": design.status,
        "pareto": str(design.pareto).lower(),
        "length_m": design.length,
        "capacity_sm3": design.capacity,
        "gain_percent": design.gain_percent,
        "margin_sm3": design.margin,
        "shut_wells": " ".join(design.shut_wells),
        "beyond_thp_limit": " ".join(design.beyond_thp_limit),
        "reason": design.reason,
    }
    for well, parameters in design.wells.items():
        row |= {f"{well}.{key}": value for key, value in parameters.items()}
    row["beyond_bhp_limit"] = " ".join(design.beyond_bhp_limit)
    row["confirmed"] = str(design.confirmed).lower()
    row["marks"] = " ".join(design.marks)
    if results.realisations:
        row["estimated"] = str(design.estimated).lower()
        row |= {f"gain_{key.name}": (design.spread or {}).get(key.name) for key in fields(Spread)}
        row |= {f"capacity_sm3.{name}": design.realisations.get(name) for name in results.realisations}
    row |= {"wells": len(design.wells), "cost": design.cost, "npv": design.npv}
    figures = design.deliverability or {}
    row |= {key: figures.get(key) for key in ("days_to_fill", "days_to_empty")}
    rates = dict(zip(figures.get("shares", ()), figures.get("rates", ()), strict=True))
    row |= {f"rate_sm3_per_day_at_{100 * share:.0f}_percent": rates.get(share) for share in SHARES}
    row["separation_factor"] = (design.separation or {}).get("factor")
    return row
