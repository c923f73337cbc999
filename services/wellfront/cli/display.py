"""Warnings on standard error, and tables on standard output."""

import math
import sys
from collections.abc import Iterable, Sequence

from wellfront.model.results import Design, Results

PICKS = {"best": "best no longer than the baseline", "shortest": "shortest with no loss", "knee": "knee"}
PICKS |= {"npv": "highest NPV", "target": "shortest that reaches the target"}
_PRICED_PICKS = PICKS | {
    "best": "best at no more cost",
    "shortest": "cheapest with no loss",
    "target": "cheapest that reaches the target",
}


def warn(warnings: Iterable[str]) -> None:
    """One a line."""
    for warning in warnings:
        print(f"warning: {warning}", file=sys.stderr)


def table(rows: Sequence[Sequence[str]]) -> None:
    """The first row is the header. The first and last columns are text, the rest numbers."""
    encoding, errors = sys.stdout.encoding or "utf-8", sys.stdout.errors or "replace"
    as_printed = [[cell.encode(encoding, errors).decode(encoding) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*as_printed, strict=True)]
    for first, *middle, last in as_printed:
        cells = map(str.rjust, middle, widths[1:])
        print("  ".join([first.ljust(widths[0]), *cells, last]).rstrip())


def designs(shown: Sequence[Design], results: Results, name_picks: bool) -> None:
    """A table of designs against the baseline."""
    baseline = results.designs[0]
    words = PICKS if baseline.cost is None else _PRICED_PICKS
    counts = bool(results.by_well_count) or any(len(d.wells) != len(baseline.wells) for d in shown)
    rows = []
    for design in shown:
        notes = [words[pick] for pick, name in results.picks.items() if name_picks and name == design.id]
        if notes and design.spread and design.id != baseline.id and design.spread["expected"] is not None:
            notes.append(f"{design.spread['expected']:+.2f}% expected on new rock")
        rows.append([*_columns(design, baseline, counts), ("", "; ".join(notes + _notes(design)))])
    table([[heading for heading, _ in rows[0]], *([cell for _, cell in row] for row in rows)])


def _columns(design: Design, baseline: Design, counts: bool) -> list[tuple[str, str]]:
    """Headings and cells."""
    columns = [("design", design.id)]
    if counts:
        columns.append(("wells", str(len(design.wells))))
    columns.append(("length m", f"{design.length:,.0f}"))
    if design.cost and baseline.cost:
        columns += [
            ("cost 10⁶", millions(design.cost)),
            ("vs baseline", f"{design.cost / baseline.cost - 1:+.2%}"),
        ]
    else:
        columns.append(("vs baseline", f"{design.length / baseline.length - 1:+.2%}"))
    about = "~" * design.estimated
    capacity = "" if design.capacity is None else about + millions(design.capacity)
    columns += [
        ("capacity 10⁶ sm³", capacity),
        ("vs baseline", capacity and f"{about}{design.gain_percent:+.2f}%"),
    ]
    if baseline.npv is not None:
        columns.append(("NPV 10⁶", "" if design.npv is None else about + millions(design.npv)))
    return columns


def spreads(shown: Sequence[Design], results: Results) -> None:
    """A table of how the gains of designs that have run on every realisation vary between them."""
    rows = [["gain, %", "mean", "low", "high", "chance of loss", "held out", "expected", "at least", ""]]
    for design in shown:
        spread = design.spread
        if not spread or design.estimated or design.id == results.baseline:
            continue
        mean = _with_error(design.gain_percent, spread["error"])
        held_out = _with_error(spread["held_out"], spread["held_out_error"])
        low, high, expected, at_least = (
            f"{spread[key]:+.2f}" for key in ("low", "high", "expected", "at_least")
        )
        picks = ", ".join(pick for pick, name in results.picks.items() if name == design.id)
        chance = f"{spread['chance_of_loss']:.0%}"
        rows.append([design.id, mean, low, high, chance, held_out, expected, at_least, picks])
    if len(rows) > 1:
        table(rows)
        print(
            "± is one standard error. 'Expected' is on rock that the search has not seen; with 90% confidence"
        )
        print("its mean is 'at least' the last figure, which for 'shortest' may not be negative.")
        print("With `risk: low`, those two are of the worst fifth.\n")


def _with_error(gain: float | None, error: float | None) -> str:
    if gain is None:
        return ""
    return f"{gain:+.2f}" if error is None else f"{gain:+.2f} ± {error:.2f}"


def _notes(design: Design) -> list[str]:
    notes = []
    if design.estimated:
        runs = f"{len(design.realisations)} run{'s' * (len(design.realisations) != 1)}"
        notes.append(f"an estimate from {runs}")
    if design.reason:
        notes.append(f"{design.status}: {design.reason}")
    if design.marks:
        notes.append("marked, so never picked")
    for limit, wells in (("BHP", design.beyond_bhp_limit), ("THP", design.beyond_thp_limit)):
        if wells:
            notes.append(f"{', '.join(wells)} beyond the {limit} limit")
    if design.shut_wells and design.realisations:
        notes.append(f"Flow shut {', '.join(design.shut_wells)} in some realisations")
    elif design.shut_wells:
        dated = {name: f"{name} on {date}" for name, date in design.shut_dates.items()}
        notes.append(f"Flow shut {', '.join(dated.get(name, name) for name in design.shut_wells)}")
    return notes


def millions(volume: float) -> str:
    """A volume in millions, to at least four significant digits."""
    whole_digits = math.floor(math.log10(max(abs(volume), 1e3) / 1e6)) + 1
    return f"{volume / 1e6:,.{max(2, 4 - whole_digits)}f}"
