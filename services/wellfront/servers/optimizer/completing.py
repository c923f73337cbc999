"""Runs the likely picks on the realisations that were held out of the search, within the budget."""

from wellfront.evaluation.picks import rank, standings_of
from wellfront.model.design import Evaluation
from wellfront.model.status import Stage
from wellfront.servers.optimizer.study_run import StudyRun

PICKS = 3


def reserved(run: StudyRun, start: int) -> int:
    """The part of a search's budget that is kept for this."""
    held_out = {each.name for each in run.status.in_use if each.held_out}
    if not held_out:
        return 0
    picks = min(PICKS + run.status.goals.extra_picks, run.status.budget // len(run.status.in_use) - 1)
    sent = [entry for entry in run.trials.of_start(start)[1:] if any(map(entry.design.run_in, held_out))]
    if len(sent) == 1:  # the search had it proved. More are the picks of a smaller budget, since extended.
        picks -= 1
    return max(picks, 0) * len(held_out)


def complete_picks(run: StudyRun) -> None:
    """If a pick turns out worse than it looked, the next design is tried, while runs are left."""
    while launched := _launch(run):
        run.progress.enter(Stage.CONFIRMING, f"running {', '.join(launched)} on the realisations held out")
        run.settle_all()


def _launch(run: StudyRun) -> list[str]:
    launched = []
    for design in _likely_picks(run):
        missing = [each for each in run.status.in_use if not design.run_in(each.name)]
        if 0 < len(missing) <= _left(run):
            run.add_runs(run.trials.stored(design.id), missing, run.status.restarts)
            launched.append(design.id)
    return launched


def _likely_picks(run: StudyRun) -> list[Evaluation]:
    """By what is known so far; then the rest of that front, for any budget that is left."""
    ensemble, designs = run.trials.ensemble, run.trials.designs
    assert ensemble
    standings = standings_of([ensemble.provisional(design) for design in designs])
    ranking = rank({name: each for name, each in standings.items() if not each.estimated}, run.status.goals)
    by_id = {design.id: design for design in designs}
    return [by_id[name] for name in dict.fromkeys([*ranking.picked, *ranking.front])]


def _left(run: StudyRun) -> int:
    status, spent = run.status, sum(design.spent for design in run.trials.designs)
    return status.budget * status.starts - run.trials.baseline.spent * (status.starts - 1) - spent
