"""Progress on standard error, and tables on standard output."""

import sys
import time
from collections.abc import Iterable, Sequence

from wellfront.report.results import Design, Results
from wellfront.v1 import optimizer_pb2 as pb

PICKS = {"best": "best no longer than the baseline", "shortest": "shortest with no loss", "knee": "knee"}
_QUIET = 5.0  # s between lines, where standard error is not a terminal


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        print(f"warning: {warning}", file=sys.stderr)


class Progress:
    """One line, rewritten on a terminal and repeated now and then in a log."""

    def __init__(self) -> None:
        self._live = sys.stderr.isatty()
        self._said: set[str] = set()
        self._message, self._time = "", 0.0

    def __call__(self, study: pb.Study) -> None:
        notes = [f"warning: {warning}" for warning in study.warnings]
        notes += [
            f"note: {change}" for change in study.deck_changes if "inert oil" in change or "restart" in change
        ]
        for note in notes:
            if note not in self._said:
                self._said.add(note)
                self.clear()
                print(note, file=sys.stderr)
        running = study.state == pb.STUDY_STATE_RUNNING
        line = (
            f"{study.simulations}/{study.budget * study.starts - study.starts + 1} simulated, "
            f"{study.rejected} rejected, {study.failed} failed"
        )
        if study.HasField("best_gain_percent"):
            line += f", best so far {study.best_gain_percent:+.2f}%"
        if study.HasField("seconds_left"):
            line += f", {_duration(study.seconds_left)} left"
        line += f": {study.message}" if running and study.message != "searching" else ""
        if self._live:
            print(f"\r\x1b[K\x1b[?7l{line}\x1b[?7h", end="" if running else "\n", file=sys.stderr, flush=True)
        elif study.message != self._message or time.monotonic() - self._time > _QUIET:
            self._message, self._time = study.message, time.monotonic()
            print(line, file=sys.stderr, flush=True)

    def clear(self) -> None:
        if self._live:
            print("\r\x1b[K", end="", file=sys.stderr, flush=True)


def _duration(seconds: float) -> str:
    if seconds < 120:
        return f"{seconds:.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 7200 else f"{seconds / 3600:.1f} h"


def table(rows: Sequence[Sequence[str]]) -> None:
    """The first row is the header. The first and last columns are text, the rest numbers."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for first, *middle, last in rows:
        cells = (cell.rjust(width) for cell, width in zip(middle, widths[1:], strict=False))
        print("  ".join([first.ljust(widths[0]), *cells, last]).rstrip())


def designs(shown: Sequence[Design], results: Results) -> None:
    baseline = results.designs[0]
    rows = [["design", "length m", "vs baseline", "capacity 10⁶ sm³", "vs baseline", ""]]
    for design in shown:
        notes = [
            words for pick, words in PICKS.items() if results.picks.get(pick) == design.id and len(shown) > 2
        ]
        notes += [f"{design.status}: {design.reason}"] if design.reason else []
        notes += [f"Flow shut {', '.join(design.shut_wells)}"] if design.shut_wells else []
        if design.beyond_thp_limit:
            notes.append(f"{', '.join(design.beyond_thp_limit)} beyond the THP limit")
        capacity = (
            ["", ""]
            if design.capacity is None
            else [f"{design.capacity / 1e6:,.2f}", f"{design.gain_percent:+.2f}%"]
        )
        longer = f"{design.length / baseline.length - 1:+.2%}"
        rows.append([design.id, f"{design.length:,.0f}", longer, *capacity, "; ".join(notes)])
    table(rows)
