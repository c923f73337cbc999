"""All that can be known of a design without a simulation: paths, connections and the drilling rules."""

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from wellfront.base.arrays import Bools, Floats
from wellfront.deck.facts import Facts
from wellfront.evaluation import objectives, prices
from wellfront.evaluation.geometry import Geometry
from wellfront.evaluation.old_wells import OldWells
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

    def keeps_clearance(self, distances: Floats) -> Bools:
        """The clearance rule, for distances between centre lines."""
        return distances >= self.study.clearance - 1e-6

    def clear_of_each_other(
        self, candidates: Sequence[Candidate], pairs: Sequence[tuple[int, int]], tolerance: float
    ) -> Bools:
        """Whether each pair of positions in `candidates` keeps the clearance."""
        plans = [self.plan(candidate) for candidate in candidates]
        return self.keeps_clearance(self.geometry.distances(plans, pairs, tolerance))

    def clear_of_old_wells(self, candidates: Sequence[Candidate], tolerance: float) -> Bools:
        """Whether each candidate keeps the clearance from every old well."""
        old = list(self.old_wells.paths.values())
        clear = np.ones(len(candidates), dtype=bool)
        if not (old and self.study.clearance):
            return clear
        for at in range(0, len(candidates), _BATCH):
            plans = [self.plan(candidate) for candidate in candidates[at : at + _BATCH]]
            pairs = list(itertools.product(range(len(plans)), range(len(plans), len(plans) + len(old))))
            distances = self.geometry.distances([*plans, *old], pairs, tolerance).reshape(-1, len(old))
            clear[at : at + _BATCH] = self.keeps_clearance(distances).all(axis=1)
        return clear

    def assess(self, design: Design, sample_step: float | None) -> tuple[Evaluation, list[Fault]]:
        """A design, ready to simulate or rejected for the first of its faults; and all of those faults."""
        candidates = list(design.items())
        traced = self.trace(candidates, sample_step=sample_step)
        wells, too_close = self._with_neighbours([well for well, _ in traced])
        faults = [fault for _, fault in traced if fault] + too_close
        length = round(sum(well.length for well in wells), 6)
        cost = self.design_cost(design)
        evaluation = Evaluation(tuple(wells), length, Objectives(cost), well_count=len(wells))
        if faults:
            first = faults[0]
            evaluation = replace(evaluation, status=Status.REJECTED, cause=first.cause, reason=first.reason)
        return evaluation, faults

    def _with_neighbours(self, wells: list[DesignWell]) -> tuple[list[DesignWell], list[Fault]]:
        """The wells with their nearest neighbours, and a fault for each pair that is too close."""
        old = self.old_wells.paths
        names = [well.name for well in wells] + list(old)
        pairs = [pair for pair in itertools.combinations(range(len(names)), 2) if pair[0] < len(wells)]
        if not pairs:
            return wells, []
        wellbores: list[Plan | Floats] = [*(well.plan for well in wells), *old.values()]
        distances = self.geometry.distances(wellbores, pairs, 2 * TOLERANCE)
        apart = np.full((len(names), len(names)), np.inf)
        faults = []
        for (a, b), distance, clear in zip(pairs, distances, self.keeps_clearance(distances), strict=True):
            apart[a, b] = apart[b, a] = distance
            if not clear:
                reason = (
                    f"{names[a]} passes {distance:.2f} m from {names[b]}; "
                    f"the clearance is {self.study.clearance:g} m."
                )
                faults.append(Fault(names[a], Cause.CLEARANCE, reason))
        placed = []
        for well, row in zip(wells, apart, strict=False):
            placed.append(replace(well, nearest=names[row.argmin()], nearest_distance=float(row.min())))
        return placed, faults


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
    always_dry = set.intersection(*(set(each.dry_wells) for each in assessed.values()))
    ruling_out = [each for each in found if not each[1].misses_reservoir or each[1].well in always_dry]
    return assessed, ruling_out
