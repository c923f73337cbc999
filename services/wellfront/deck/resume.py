"""Where a forecast resumes the history, and the schedule on either side of that.

Flow's choice of time step depends on its last three steps, and a restart file does not hold them.
Other steps move capacity by tenths of a percent, so a restart begins that much before the history ends.

Flow 2026.4 also drops the time of day from a restart file, and then finds no report step to resume at.
So the steps that a restart skips are moved to end at midnight, and the rest keep their durations.
"""

from collections.abc import Iterable, Iterator
from datetime import datetime, time, timedelta
from itertools import pairwise

from wellfront.deck.facts import DAY, MONTHS, Facts, report_dates
from wellfront.deck.keywords import Keyword, make

WARM_UP = 3  # report steps


def resume_step(facts: Facts) -> int:
    return max(len(facts.reports) - WARM_UP, 1)


def clock_shift(facts: Facts) -> timedelta:
    """How far a restarted run's clock is behind."""
    date = facts.reports[resume_step(facts) - 1]
    return date - datetime.combine(date.date(), time())


def divided(schedule: Iterable[Keyword], facts: Facts) -> tuple[list[Keyword], list[Keyword]]:
    """The schedule up to the resume step, and after it."""
    before: list[Keyword] = []
    after: list[Keyword] = []
    now, left = facts.start, resume_step(facts)
    for keyword in schedule:
        dates = report_dates([keyword], now)
        if left <= 0:
            after.append(_durations(now, dates) if dates else keyword)
        elif len(dates) <= left:
            before.append(keyword)
        else:
            before.append(_durations(now, dates[:left]))
            after.append(_durations(dates[left - 1], dates[left:]))
        now, left = dates[-1] if dates else now, left - len(dates)
    return before, after


def until_midnight(before: list[Keyword], facts: Facts) -> Iterator[Keyword]:
    now, left = facts.start, resume_step(facts)
    end = facts.reports[left - 1] - clock_shift(facts)
    for keyword in before:
        if not (clock_shift(facts) and (dates := report_dates([keyword], now))):
            yield keyword
            continue
        moved = [min(date, end - timedelta(seconds=left - n)) for n, date in enumerate(dates, 1)]
        yield make(
            "DATES", *([d.day, MONTHS[d.month - 1], d.year, f"{d:%H:%M:%S}"] for d in moved), closed=True
        )
        now, left = dates[-1], left - len(dates)


def _durations(start: datetime, dates: list[datetime]) -> Keyword:
    return make("TSTEP", [(later - earlier) / DAY for earlier, later in pairwise([start, *dates])])
