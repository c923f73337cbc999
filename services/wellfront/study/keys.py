"""Which keys belong where in a study file, for the message about an unknown one."""

from difflib import get_close_matches

from pydantic import BaseModel

from wellfront.model import economics
from wellfront.model import study as schema


def _keys(model: type[BaseModel], *more: str) -> list[str]:
    """A model's keys as a study file has them."""
    keys = [key for key in model.model_fields if key not in ("places", "parameters")]
    return list(dict.fromkeys([*keys, *more]))


_TOP = ""
_PARAMETER = "a parameter, as {min, max, baseline}"
_KEYS_UNDER = {
    _TOP: _keys(schema.Study, "deck", "realisations", "well_defaults"),
    "uncertainty": _keys(schema.Uncertainty),
    "wells": _keys(schema.Well, *sorted(schema.GEOMETRY_KEYS)),
    "old_wells": _keys(schema.OldWell, "wellhead"),
    "operation": _keys(schema.Operation),
    "phases": _keys(schema.Phase),
    "injection": _keys(schema.Injection),
    "withdrawal": _keys(schema.Withdrawal),
    "perforate": _keys(schema.Perforation),
    "sections": _keys(schema.SectionRange),
    "cost": _keys(economics.Prices),
    "inclined": _keys(economics.InclinedPrice),
    "pads": _keys(economics.PadPrice),
    "separation": _keys(schema.SeparationRule),
    "tubing": _keys(schema.Tubing),
    "value": _keys(economics.Value),
    "min_deliverability": _keys(schema.MinDeliverability),
    _PARAMETER: _keys(schema.Range),
}


def explain_unknown_key(key: str, parents: list[str]) -> str:
    """Say where a key belongs, or which key may be meant. `parents` are the keys above it."""
    parent = parents[-1] if parents else _TOP
    here = _KEYS_UNDER.get(parent, _KEYS_UNDER[_PARAMETER])
    if parent == "cost" and len(parents) > 1 and key in here:
        return f"{key} is no price of one well. Move it under cost at the top level."
    if key in here:  # a message has no field for what only a file can say, such as deck
        return f"unknown key {key!r}. Remove it."
    if homes := _homes(key):
        return f"unknown key {key!r} here. It belongs {homes}. Move it, or check its indent."
    if close := get_close_matches(key, here, 1):
        return f"unknown key {key!r}. Did you mean {close[0]!r}?"
    anywhere = set().union(*_KEYS_UNDER.values())
    if close := get_close_matches(key, anywhere, 1, cutoff=0.8):
        return f"unknown key {key!r}. Did you mean {close[0]!r}, which belongs {_homes(close[0])}?"
    return f"unknown key {key!r}. The keys here are {', '.join(here)}."


def _homes(key: str) -> str:
    homes = []
    for parent, keys in _KEYS_UNDER.items():
        if key in keys:
            homes.append(f"under {parent}" if parent else "at the top level")
    return " or ".join(homes)
