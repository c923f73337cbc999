"""What `check` says of the separation rule."""

import itertools
import math
from collections.abc import Iterator

from wellfront.evaluation.planner import Planner
from wellfront.model.design import Evaluation
from wellfront.model.plan import Plan, Section
from wellfront.study.well_space import WellSpace
from wellfront.wells.geometry import TOLERANCE
from wellfront.wells.separation import FACTOR, MD


def warnings(planner: Planner, baseline: Evaluation) -> Iterator[str]:
    """Of a baseline that breaks the rule, and of old wells whose paths are guessed."""
    study = planner.study
    if study.separation is None:
        return
    place = study.place("separation")
    if baseline.too_close:
        yield f"{place}: in the baseline, {baseline.too_close} It is measured against, but never picked."
    if guessed := planner.old_wells.unsurveyed:
        yield (
            f"{place}: there is no survey of {', '.join(guessed)}. Each is taken as vertical above its "
            "connections, with the errors of MWD. An unsurveyed well can lie much farther off than that. "
            "Give surveys under old_wells."
        )


def crowded_slots(planner: Planner) -> Iterator[str]:
    """Pairs of wells that every design has, and that break the rule before either can leave the vertical."""
    rule = planner.study.separation
    if rule is None:
        return
    tops = {name: _fixed_top(space) for name, space in planner.space.wells.items() if not space.well.optional}
    plans = {name: plan for name, plan in tops.items() if plan and plan.length > rule.from_md}
    names, pairs = list(plans), list(itertools.permutations(range(len(plans)), 2))
    found = planner.geometry.separations(list(plans.values()), pairs, rule, TOLERANCE, stations=False)
    told = set()
    for (a, b), (least,) in sorted(zip(pairs, found, strict=True), key=lambda each: each[1][0, FACTOR]):
        if least[FACTOR] < rule.factor and frozenset((a, b)) not in told:
            told.add(frozenset((a, b)))
            apart = math.dist(plans[names[a]].wellhead[:2], plans[names[b]].wellhead[:2])
            yield (
                f"{planner.study.place('separation')}: no design can keep a factor of {rule.factor:g}: "
                f"the slots of {names[a]} and {names[b]} are {apart:.1f} m apart, which gives "
                f"{least[FACTOR]:.2f} at {least[MD]:.0f} m MD, above any kick-off. Move a slot, or allow an "
                "earlier kick-off. If the top holes are cleared in another way, give from_md."
            )


def _fixed_top(space: WellSpace) -> Plan | None:
    """The vertical part that every path of a well has; None if its wellhead can move."""
    if any(coordinate.span for coordinate in space.well.wellhead):
        return None
    shortest, longest = map(space.plan, space.extremes())
    length = 0.0
    for least, most in zip(shortest.sections, longest.sections, strict=True):
        if least.dls or most.dls:
            break
        length += min(least.length, most.length)
    return Plan(shortest.wellhead, 0.0, (Section(length),)) if length else None
