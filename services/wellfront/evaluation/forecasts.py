"""From a design to the forecast that Flow is to run."""

from wellfront.deck.forecast import rounded
from wellfront.evaluation.lift import extent_of
from wellfront.model.connection import Connection
from wellfront.model.design import Evaluation
from wellfront.model.forecast import Forecast, NewWell
from wellfront.model.study import CompletedWell, Study


def forecast_of(study: Study, design: Evaluation) -> Forecast:
    """It holds only what reaches the deck, so designs with equal connections have equal forecasts."""
    planned = {well.name: well for well in study.wells}
    wells = []
    for well in design.wells:
        if not well.connections:  # it misses the reservoir in this realisation
            continue
        completion = {key: getattr(planned[well.name], key) for key in CompletedWell.model_fields}
        connections = tuple(map(_as_written, well.connections))
        extent = extent_of(well.plan) if completion["tubing"] else None
        wells.append(NewWell.model_construct(**completion, connections=connections, extent=extent))
    old_wells = tuple(well.model_copy(update={"survey": None}) for well in study.old_wells)
    drilled = {well.name for well in wells}
    left_out = tuple(name for name in planned if name not in drilled and study.operation.schedule is not None)
    return Forecast.model_construct(
        operation=study.operation, wells=tuple(wells), old_wells=old_wells, left_out=left_out
    )


def _as_written(c: Connection) -> Connection:
    return Connection(c.i, c.j, c.k, rounded(c.cf), rounded(c.kh), c.direction)
