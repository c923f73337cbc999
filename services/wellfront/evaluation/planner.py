"""All that can be known of a design without a simulation: paths, connections and the drilling rules."""

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from wellfront.base.arrays import Bools
from wellfront.deck.facts import Facts
from wellfront.evaluation import objectives, prices
from wellfront.evaluation.geometry import Geometry
from wellfront.evaluation.old_wells import OldWells
from wellfront.evaluation.spacing import Spacing
from wellfront.model.design import Candidate, Cause, Design, DesignWell, Evaluation, Fault, Objectives, Status
from wellfront.model.plan import Plan
from wellfront.model.reservoir import MappedPath
from wellfront.model.study import Study, Well
from wellfront.study.space import Space
from wellfront.wells.geometry import TOLERANCE

_BATCH = 500  # wells in one question about the old wells


class Planner:
    """Turns a study's parameters into wells in one model's grid, and holds them against its rules."""

    def __init__(self, study: Study, facts: Facts, geometry: Geometry) -> None:
        self.study = study
        self.facts = facts
        self.geometry = geometry
        self.space = Space(study)
        self._spacing = Spacing(study, geometry)

    @cached_property
    def old_wells(self) -> OldWells:
        """Where the deck's own wells run."""
        return OldWells(self.study, self.facts, self.geometry)

    def plan(self, candidate: Candidate) -> Plan:
        """The path of one well."""
        name, parameters = candidate
        return self.space.wells[name].plan(parameters)

    def cost(self, candidate: Candidate) -> float:
        """One well's part of a design's cost."""
        well, plan = self.space.wells[candidate[0]].well, self.plan(candidate)
        if self.study.cost:
            return prices.of_well(self.study.cost, well, plan)
        return objectives.well_cost(well, plan)

    def design_cost(self, design: Design) -> float:
        """That of its wells and their pads."""
        return round(sum(map(self.cost, design.items())) + prices.of_pads(self.study, design), 6)

    def trace(
        self, candidates: Sequence[Candidate], tolerance: float = TOLERANCE, sample_step: float | None = None
    ) -> list[tuple[DesignWell, Fault | None]]:
        """Each well with its connections, and what is wrong with it whatever the other wells are."""
        planned = [(self.space.wells[each[0]].well, self.plan(each)) for each in candidates]
        mapped = self.geometry.map_plans(planned, tolerance, sample_step)
        traced = []
        for (name, parameters), (well, plan), path in zip(candidates, planned, mapped, strict=True):
            found = DesignWell(name, parameters, plan, plan.length, plan.max_inclination, path.connections)
            traced.append((found, _fault(well, plan, path)))
        return traced

    def clear_of_each_other(
        self, candidates: Sequence[Candidate], pairs: Sequence[tuple[int, int]], tolerance: float
    ) -> Bools:
        """Whether each pair of positions in `candidates` keeps the clearance and the separation."""
        return self._spacing.kept(list(map(self.plan, candidates)), pairs, tolerance)

    def clear_of_old_wells(self, candidates: Sequence[Candidate], tolerance: float) -> Bools:
        """Whether each candidate keeps them from every old well."""
        old = list(self.old_wells.paths.values())
        clear = np.ones(len(candidates), dtype=bool)
        for at in range(0, len(candidates) if old else 0, _BATCH):
            plans = [self.plan(candidate) for candidate in candidates[at : at + _BATCH]]
            pairs = list(itertools.product(range(len(plans)), range(len(plans), len(plans) + len(old))))
            kept = self._spacing.kept([*plans, *old], pairs, tolerance)
            clear[at : at + _BATCH] = kept.reshape(-1, len(old)).all(axis=1)
        return clear

    def assess(self, design: Design, sample_step: float | None) -> tuple[Evaluation, list[Fault]]:
        """A design, ready to simulate or rejected for the first of its faults; and all of those faults."""
        candidates = list(design.items())
        traced = self.trace(candidates, sample_step=sample_step)
        wells, too_close = self._spacing.measured([well for well, _ in traced], self.old_wells.paths)
        faults = [fault for _, fault in traced if fault] + too_close
        length = round(sum(well.length for well in wells), 6)
        cost = self.design_cost(design)
        evaluation = Evaluation(tuple(wells), length, Objectives(cost), well_count=len(wells))
        if breaches := [fault for fault in faults if fault.cause == Cause.SEPARATION]:
            evaluation = replace(evaluation, too_close=breaches[0].reason)
            if (
                design == self.space.baseline
            ):  # it is simulated all the same, for gains to be measured against
                faults = [fault for fault in faults if fault not in breaches]
        if faults:
            first = faults[0]
            evaluation = replace(evaluation, status=Status.REJECTED, cause=first.cause, reason=first.reason)
        return evaluation, faults


def _fault(well: Well, plan: Plan, path: MappedPath) -> Fault | None:
    if well.max_inclination is not None and plan.max_inclination > well.max_inclination + 1e-9:
        reason = f"{well.name} reaches {plan.max_inclination:.1f}°, over its {well.max_inclination:g}°."
        return Fault(well.name, Cause.INCLINATION, reason)
    if path.problem:
        return Fault(well.name, Cause.CONNECTION, f"{well.name}: {path.problem}")
    if not path.connections:
        reason = f"{well.name} connects to no active cell."
        return Fault(well.name, Cause.CONNECTION, reason, misses_reservoir=True)
    return None


def assess_in_each(
    planners: Mapping[str, Planner], design: Design, sample_step: float | None
) -> tuple[dict[str, Evaluation], list[tuple[str, Fault]]]:
    """A design in each realisation, and the faults that rule it out, each after its realisation's name.

    A well that misses the reservoir in only some realisations is no such fault. It is dry in those.
    """
    assessed, found = {}, []
    for name, planner in planners.items():
        evaluation, faults = planner.assess(design, sample_step)
        dry = tuple(fault.well for fault in faults if fault.misses_reservoir)
        assessed[name] = replace(
            evaluation, status=Status.PENDING, cause=Cause.NONE, reason="", dry_wells=dry
        )
        found += [(name, fault) for fault in faults]
    too_close = next((each.too_close for each in assessed.values() if each.too_close), "")
    assessed = {name: replace(each, too_close=too_close) for name, each in assessed.items()}
    always_dry = set.intersection(*(set(each.dry_wells) for each in assessed.values()))
    ruling_out = [each for each in found if not each[1].misses_reservoir or each[1].well in always_dry]
    return assessed, ruling_out
