"""The tables of well counts and of deliverability."""

from collections.abc import Sequence
from typing import Any

from wellfront.cli import display
from wellfront.model.results import Design, Results

_SHOWN_SHARES = (0.0, 0.3, 0.5, 0.7, 0.9)


def print_well_counts(results: Results) -> None:
    """With optional wells: the best design for each number of them, and what each further one adds."""
    if not results.by_well_count:
        return
    by_id = {design.id: design for design in results.designs}
    priced = results.designs[0].cost is not None
    price = "cost 10⁶" if priced else "length m"
    rows = [["wells", "design", "capacity 10⁶ sm³", price, "a further well adds", "and takes", "drilled"]]
    for row in results.by_well_count:
        about = "~" * row["estimated"]
        figures = [about + display.millions(row["capacity"]), _price(row, "", priced)]
        added = ["", ""]
        if row["added_capacity"] is not None:
            added = [display.millions(row["added_capacity"]), _price(row, "added_", priced)]
        rows.append(
            [str(row["wells"]), row["design"], *figures, *added, " ".join(by_id[row["design"]].wells)]
        )
    print("The most capacity with each number of wells:")
    display.table(rows)
    fewest = results.by_well_count[0]["wells"]
    if failed := [d for d in results.designs if len(d.wells) < fewest and d.status == "rejected"]:
        causes = " or ".join(dict.fromkeys(str(design.cause) for design in failed))
        print(f"With fewer than {fewest} wells, {len(failed)} simulated and none passed {causes}.")
    print()


def _price(row: dict[str, Any], prefix: str, priced: bool) -> str:
    return display.millions(row[f"{prefix}cost"]) if priced else f"{row[f'{prefix}length']:,.0f}"


def print_deliverability(designs: Sequence[Design]) -> None:
    """The withdrawal rate at some shares of the capacity, and the days to fill and to empty."""
    rows = [["design", *(f"{share:.0%}" for share in _SHOWN_SHARES), "days to empty", "days to fill", ""]]
    for design in designs:
        if figures := design.deliverability:
            rates = dict(zip(figures["shares"], figures["rates"], strict=True))
            cells = [display.millions(rates[share]) if share in rates else "" for share in _SHOWN_SHARES]
            days = [
                "" if figures[key] is None else f"{figures[key]:.0f}"
                for key in ("days_to_empty", "days_to_fill")
            ]
            part = (
                f"from {figures['filled_from']:.0%} full"
                if days[1] and figures["filled_from"] >= 0.005
                else ""
            )
            rows.append([design.id, *cells, *days, part])
    if len(rows) > 1:
        median = " Medians over the realisations." if designs[0].realisations else ""
        print(f"Withdrawal rate in 10⁶ sm³/day, once a share of the capacity is out.{median}")
        display.table(rows)
