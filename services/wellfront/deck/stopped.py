"""Flow 2026.4 lets a flowing well flow on when the schedule gives it the status STOP. SHUT works."""

from collections.abc import Iterable, Iterator

from wellfront.deck.controls import STATUS_ITEM
from wellfront.deck.keywords import Keyword, item

# WCONHIST and WCONINJH are left out: a well that they stop has rates of zero as well.
_STOPPING = ("WELOPEN", "WCONPROD", "WCONINJE")


def warnings(schedule: Iterable[Keyword]) -> Iterator[str]:
    """One for the first keyword that stops a well."""
    for keyword in schedule:
        if keyword.name not in _STOPPING:
            continue
        for record in keyword.records():
            about_connections = keyword.name == "WELOPEN" and any(record[2:])
            if (item(record, STATUS_ITEM[keyword.name]) or "").upper() == "STOP" and not about_connections:
                yield (
                    f"{keyword.place}: {keyword.name} gives {record[0]} the status STOP. Flow 2026.4 lets a "
                    "flowing well go on at its rate all the same, which falsifies the gas in place. "
                    "Write SHUT, here and wherever else a well is stopped."
                )
                return
