"""The operator's own forecast, without the planned wells that a design does not drill."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

from wellfront.deck.keywords import Keyword, Record, make, typed
from wellfront.deck.schedule_keywords import NAMED
from wellfront.deck.well_lists import is_list, matches

# Their records each begin with the wells that they are about, and a lone slash ends them.
_BY_WELL = {name for name, lasting in NAMED.items() if lasting.about == "well"}
_BY_WELL |= {"WCONPROD", "WCONINJE", "WCONHIST", "WCONINJH", "WELOPEN", "WELTARG", "WTMULT", "WELSPECS"}
_BY_WELL |= {"WPIMULT", "WELPI", "WDFAC", "WDFACCOR", "CSKIN", "COMPLUMP", "COMPORD", "WTRACER", "WTEMP"}
_BY_WELL |= {"WINJTEMP", "WRFT", "WRFTPLT", "WPAVEDEP", "WWPAVE"}
_LISTED_FROM = 2  # the item of WLIST at which its wells begin


def without_wells(
    keywords: Sequence[Keyword], absent: Collection[str], present: Collection[str]
) -> list[Keyword]:
    """Flow refuses a name, or a pattern, that fits no well. Those that fit only absent ones are dropped."""

    def stays(name: str | None) -> bool:
        if name is None or name == "?" or is_list(name):
            return True
        pattern = name.removeprefix("\\")
        fits_absent = any(matches(well, pattern) for well in absent)
        return not fits_absent or any(matches(well, pattern) for well in present)

    kept = []
    for keyword in keywords:
        if keyword.name != "WLIST" and keyword.name not in _BY_WELL:
            kept.append(keyword)
            continue
        records = list(filter(None, keyword.records()))
        if keyword.name == "WLIST":
            left = [[*each[:_LISTED_FROM], *filter(stays, each[_LISTED_FROM:])] for each in records]
        else:
            left = [record for record in records if stays(record[0])]
        if left == records:
            kept.append(keyword)
        elif left:
            kept.append(_with_records(keyword, left))
    return kept


def _with_records(keyword: Keyword, records: list[Record]) -> Keyword:
    names = None if keyword.name == "WLIST" else 1  # a name such as 007 must not become a number
    written = [[*record[:names], *typed(record[len(record[:names]) :])] for record in records]
    return replace(keyword, text=make(keyword.name, *written, closed=True).text)


def needing(keywords: Sequence[Keyword], name: str) -> Iterator[Keyword]:
    """The keywords that name a well in a way that `without_wells` cannot undo, such as UDQ and ACTIONX."""
    for keyword in keywords:
        words = re.split(r"[\s'/()]+", re.sub("--.*", "", keyword.data))
        if name in words and keyword.name != "WLIST" and keyword.name not in _BY_WELL:
            yield keyword
