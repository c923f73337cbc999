"""Adds an oil phase with no saturation to a gas-water deck.

Flow 2026.4 aborts on gas-water decks with VFP tables, and lets an aquifer fill them with gas
(opm-simulators #6817, #7384). It also ignores their SWATINIT, JFUNC and scaled relative permeabilities.
With three phases the model runs correctly.
"""

from dataclasses import replace

from wellfront.base.errors import InputError
from wellfront.deck import saturation
from wellfront.deck.keywords import Keyword, item, make, tokens, typed
from wellfront.deck.reader import Deck
from wellfront.deck.saturation import OIL_WOULD_APPEAR

_TRIGGERS = ("VFPPROD", "VFPINJ", "AQUFETP", "AQUCT", "AQUFLUX", "AQUNUM", "AQUANCON", "JFUNC")
_IGNORED_ARRAYS = ("SWATINIT", "KRG", "KRW", "KRGR", "KRWR", "IKRG", "IKRW", "IKRGR", "IKRWR")
_IMBIBITION_END_POINTS = ("ISWL", "ISWCR", "ISGCR")
_EDITS = ("EQUALS", "COPY", "OPERATE", "OPERATER", "EQUALREG", "COPYREG", "MULTIPLY", "ADD")
_MIXING = ("CO2STORE", "H2STORE", "DISGASW", "VAPWAT")
_DEAD_OIL = [1, 1.001, 1, 30_000, 1.0, 1.001]  # two rows of PVDO, in either unit system


def is_gas_water(deck: Deck) -> bool:
    """Whether the deck has gas and water, and no oil."""
    has_both = deck.declares("GASWAT") or (deck.declares("GAS") and deck.declares("WATER"))
    return has_both and not deck.declares("OIL")


def cause(deck: Deck, schedule: list[Keyword]) -> Keyword | None:
    """The first keyword, of the deck or of the forecast, that Flow cannot run without an oil phase."""
    if not is_gas_water(deck):
        return None
    for keyword in (*deck.keywords, *schedule):
        if keyword.name in _TRIGGERS:
            return keyword
    return _sets(deck, "PROPS", *_IGNORED_ARRAYS)


def add_oil(deck: Deck) -> Deck:
    """The same model with three phases. Raises InputError where oil would change its results."""
    _refuse_mixing(deck)
    opening = _phase_and_tables(deck)
    if deck.all("EQUIL") and _sets(deck, "PROPS", "SWL") and not _sets(deck, "PROPS", "SGU"):
        raise InputError(
            f"{deck.all('PROPS')[0].place}: PROPS sets SWL but not SGU, {OIL_WOULD_APPEAR} "
            "Set SGU to 1 - SWL."
        )
    closing = {
        "PROPS": _critical_oil(deck),
        "SOLUTION": _complement(deck, "SWAT", "SGAS") + _complement(deck, "SGAS", "SWAT"),
    }
    keywords: list[Keyword] = []
    for keyword, following in zip(deck.keywords, (*deck.keywords[1:], None), strict=True):
        if keyword.name == "EQUIL":
            keywords.append(replace(_with_gas_contact(keyword), section=keyword.section))
        elif keyword.name != "TABDIMS" and keyword.name not in saturation.TABLES:
            keywords.append(keyword)
        ours = list(opening.get(keyword.name, []))
        if following is None or following.section != keyword.section:
            ours += closing.get(keyword.section, [])
        keywords += [replace(new, section=keyword.section) for new in ours]
    return replace(deck, keywords=tuple(keywords))


def _refuse_mixing(deck: Deck) -> None:
    for keyword in deck.keywords:
        if keyword.name in (*_MIXING, "GASWAT") and keyword.section == "RUNSPEC":
            cure = "give GAS and WATER" if keyword.name == "GASWAT" else "give PVDG and PVTW"
            raise InputError(
                f"{keyword.place}: Flow runs a gas-water deck with VFP tables (a study's tubing makes them), "
                "an aquifer, SWATINIT, JFUNC or scaled relative permeabilities only with an added oil phase, "
                f"which {keyword.name} rules out. Remove {keyword.name} and {cure}."
            )


def _phase_and_tables(deck: Deck) -> dict[str, list[Keyword]]:
    """What goes at the start of RUNSPEC and of PROPS."""
    tabdims = deck.last("TABDIMS", "RUNSPEC") or make("TABDIMS", [])
    sizes = tabdims.first()
    regions = int(tabdims.number(sizes, 0, 1))
    fluids = int(tabdims.number(sizes, 1, 1))
    water, gas = saturation.water_and_gas(deck, regions)
    rows = max(int(tabdims.number(sizes, 2, 20)), 4, *map(len, water + gas))
    oil = map(saturation.oil, water, gas)
    return {
        "RUNSPEC": [make("OIL"), make("TABDIMS", [regions, fluids, rows, *typed(sizes[3:])])],
        "PROPS": [
            saturation.keyword("SWFN", water),
            saturation.keyword("SGFN", gas),
            saturation.keyword("SOF3", oil),
            make("PVDO", *[_DEAD_OIL] * fluids),
        ],
    }


def _critical_oil(deck: Deck) -> list[Keyword]:
    """Under three-point scaling, oil must stop flowing where gas or water does, cell by cell."""
    scaling = deck.last("SCALECRS", "PROPS")
    if not scaling or not (item(scaling.first(), 0) or "").upper().startswith("Y"):
        return []
    if other := _sets(deck, "PROPS", *_IMBIBITION_END_POINTS):
        raise InputError(
            f"{scaling.place}: with SCALECRS and {other.name}, the oil phase that Flow needs for this deck "
            "would change its relative permeabilities. Give a deck with OIL, or remove one of the two."
        )
    box: list[object] = [None] * 6  # unlike COPY, OPERATE fills what the deck leaves unset from the tables
    steps = []
    if _sets(deck, "PROPS", "SGCR"):
        steps.append(["SOWCR", *box, "COPY", "SGCR"])
    if _sets(deck, "PROPS", "SWCR", "SWL"):
        steps += [["SOGCR", *box, "COPY", "SWCR"], ["SOGCR", *box, "POLY", "SWL", -1, 1]]
    return [make("ENDBOX"), *(make("OPERATE", record, closed=True) for record in steps)]


def _with_gas_contact(equil: Keyword) -> Keyword:
    """The gas-oil contact goes on the gas-water contact, which leaves no room for oil."""
    records = []
    for record in filter(None, equil.records()):
        if equil.number(record, 3, 0):
            raise InputError(
                f"{equil.place}: EQUIL has capillary pressure at its contact, "
                f"{OIL_WOULD_APPEAR} Give the free-water level, and 0."
            )
        items = typed(record + [None] * (6 - len(record)))
        contact = items[2]
        records.append([*items[:4], contact, 0, *items[6:]])
    return make("EQUIL", *records)


def _sets(deck: Deck, section: str, *arrays: str) -> Keyword | None:
    """The first keyword that gives or edits one of the arrays, under that array's name."""
    for keyword in deck.keywords:
        if keyword.section != section:
            continue
        words = {keyword.name}
        if keyword.name in _EDITS:
            for line in keyword.data.split("\n"):
                words.update(token.strip("' ").upper() for token in tokens(line))
        for array in arrays:
            if array in words:
                return replace(keyword, name=array)
    return None


def _complement(deck: Deck, given: str, other: str) -> list[Keyword]:
    """Where the deck starts from one saturation and not the other, the other fills the rest of the pores."""
    if not _sets(deck, "SOLUTION", given) or _sets(deck, "SOLUTION", other):
        return []
    return [
        make("ENDBOX"),
        make("COPY", [given, other], closed=True),
        make("MULTIPLY", [other, -1], closed=True),
        make("ADD", [other, 1], closed=True),
    ]
