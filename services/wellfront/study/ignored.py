"""Warnings about keys that a study file may state, but that have no effect in it."""

from collections.abc import Iterator, Mapping

from wellfront.model.study import GEOMETRY_KEYS, SHAPE_KEYS, Study
from wellfront.study.yamlfile import Node

_INSTEAD_WITH_A_SCHEDULE = {
    "report_days": "its DATES and TSTEP set the report steps",
    "storage_wells": "it controls the old wells itself",
}
_LIMITS_OF_MODE = {"inject": "injection", "withdraw": "withdrawal"}


def ignored_keys(study: Study) -> Iterator[str]:
    """A warning for each key that the study's kind of operation has no use for."""
    if study.operation.schedule is not None:
        for key, reason in _INSTEAD_WITH_A_SCHEDULE.items():
            if place := study.places.get(f"operation.{key}"):
                yield f"{place}: {key} is ignored beside a schedule: {reason}. Remove {key}."
        return
    general = study.operation
    for n, well in enumerate(study.wells):
        thp_limits = (
            general.injection.max_thp,
            general.withdrawal.min_thp,
            well.injection.max_thp,
            well.withdrawal.min_thp,
        )
        if well.tubing and not any(thp_limits):
            place = study.place(f"wells.{n}.tubing")
            yield f"{place}: tubing limits nothing without max_thp or min_thp. Add them, or remove it."
    modes = {phase.mode for phase in study.operation.phases}
    for mode, limits in _LIMITS_OF_MODE.items():
        if mode not in modes:
            places = [place for key, place in study.places.items() if key.endswith(f".{limits}")]
            for place in dict.fromkeys(places):
                yield f"{place}: {limits} is ignored: no phase has mode {mode}. Add one, or remove {limits}."


def ignored_without_realisations(study: Study, has_realisations: bool) -> Iterator[str]:
    """A warning for each key about realisations that has none to act on."""
    doubt = study.uncertainty
    if doubt and doubt.rock_correlation == 1 and doubt.depth == 0:
        yield (
            f"{study.place('uncertainty')}: uncertainty states no doubt, so every realisation is the deck "
            "itself. Give a rock_correlation below 1, or a depth above 0."
        )
    if has_realisations or doubt:
        return
    for key in ("risk", "min_passing", "max_left_out"):
        if place := study.places.get(key):
            yield f"{place}: {key} is ignored with one deck. Add realisations or uncertainty, or remove it."


def unused_defaults(study: Study, defaults: Mapping[str, Node]) -> Iterator[str]:
    """A warning for each key of `well_defaults` that is a parameter of no well's shape."""
    unused = set(GEOMETRY_KEYS)
    for well in study.wells:
        unused -= set(SHAPE_KEYS[well.shape])
    for key, node in defaults.items():
        if key in unused:
            shapes = " or ".join(name for name, keys in SHAPE_KEYS.items() if key in keys)
            yield f"{node.place}: {key} is ignored: no well has shape {shapes}. Set shape, or remove {key}."
