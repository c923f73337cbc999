"""States a study as the problem that a search is given."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial

from wellfront.deck.forecast import storage_wells, timeline
from wellfront.evaluation import prices
from wellfront.evaluation.geometry import Cell
from wellfront.evaluation.lift import tubing_loss
from wellfront.evaluation.planner import Planner
from wellfront.model.goals import goals_of
from wellfront.model.reservoir import FlowNetwork
from wellfront.search.interface import Problem, Rock

StateId = Callable[[], str]  # names the state at the end of history, once that has run

_LEAST_METRES_SHARE = 0.02  # metres may be free, and the search divides by their share


def problem_of(planner: Planner, state_id: StateId, seed: int, budget: int, given: int) -> Problem:
    """For one deck."""
    operation, rock = planner.study.operation, _rock(planner, state_id)
    goals = goals_of(planner.study)
    own_lift_tables = operation.schedule and planner.facts.tables["VFPPROD"]
    return Problem(
        space=planner.space,
        seed=seed,
        budget=budget,
        given=given,
        place=planner.study.place("wells"),
        tubing_limited=bool(operation.withdrawal.min_thp or own_lift_tables),
        cost=planner.cost,
        trace=rock.trace,
        clear_of_old_wells=planner.clear_of_old_wells,
        clear_of_each_other=planner.clear_of_each_other,
        network=rock.network,
        pad_cost=partial(prices.of_pads, planner.study),
        tubing_loss={
            well.name: tubing_loss(planner.study, planner.facts, well) for well in planner.study.wells
        },
        metres_share=_metres_share(planner),
        benefit_value=goals.capacity_value,
        target_benefit=goals.target_capacity,
    )


def _metres_share(planner: Planner) -> float:
    baseline = planner.space.baseline
    share = 1 - prices.fixed(planner.study, baseline) / planner.design_cost(baseline)
    return max(share, _LEAST_METRES_SHARE)


def with_realisations(
    problem: Problem, searched: Mapping[str, tuple[Planner, StateId]], held_out: int
) -> Problem:
    """The problem of the first realisation, for all those that the search may see."""
    rocks = {name: _rock(*each) for name, each in searched.items()}
    study = next(iter(searched.values()))[0].study
    return replace(
        problem, realisations=rocks, held_out=held_out, risk=study.risk, min_passing=study.min_passing
    )


def _rock(planner: Planner, state_id: StateId) -> Rock:
    operation, facts = planner.study.operation, planner.facts

    def network(cells: Sequence[Cell]) -> FlowNetwork:
        times = timeline(operation, facts)
        withdrawal_days = times.verify_to - times.verify_from
        return planner.geometry.network(state_id(), cells, withdrawal_days, storage_wells(operation, facts))

    return Rock(planner.trace, network)
