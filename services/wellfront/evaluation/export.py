"""A design as files that need no Wellfront: a deck, its schedule include, and surveys."""

import re
import textwrap
from collections.abc import Sequence

from wellfront.base.spreadsheet import spreadsheet
from wellfront.base.text import file_name
from wellfront.deck.compose import Model
from wellfront.deck.dates import DAY
from wellfront.deck.forecast import schedule, timeline
from wellfront.deck.keywords import Keyword
from wellfront.evaluation.forecasts import forecast_of
from wellfront.model.design import DesignWell, Evaluation
from wellfront.model.study import Study
from wellfront.wells import geometry, surveys

INCLUDE = "schedule.inc"
SURVEY_STEP = 1.0  # m: a reader that joins stations by straight lines stays within a millimetre


def export(
    study: Study, model: Model, design: Evaluation, warnings: Sequence[str], rock: Sequence[Keyword] = ()
) -> dict[str, bytes]:
    """The files by their paths. The warnings go at the top of the include, so that they travel with it.

    With realisations, the design's connections and capacity are those of one, and `rock` is what a drawn
    one changes at the end of the history.
    """
    forecast, facts = forecast_of(study, design), model.facts
    case = model.export_case(forecast, INCLUDE)
    most_connections = max(len(well.connections) for well in design.wells)
    measured = facts.end + timeline(study.operation, facts).measure * DAY
    header = [
        f"Design {design.id}: {_capacity(design)}, {design.length:.1f} m.",
        f"Capacity is FGIP on {measured:%Y-%m-%d}, less {study.cushion_gas / 1e6:g} million sm3 of cushion.",
        *(f"WARNING: {warning}" for warning in warnings),
        f"{facts.units.name} units. It follows the history, which ends on {facts.end:%Y-%m-%d}.",
        f"WELLDIMS needs room for {len(design.wells)} more wells with up to {most_connections} connections.",
    ]
    keywords = [*rock, *schedule(forecast, facts)]
    include = "".join(map(_comment, header)) + "".join(keyword.text for keyword in keywords)
    deck_name = f"{file_name(study.name).upper()[:40]}_{design.id.upper()}.DATA"
    files = {deck_name: case.text.encode(), INCLUDE: include.encode(), **case.files}
    for well in design.wells:
        files |= _surveys(well, with_units=facts.units.length != 1)
    if study.separation:
        files["separation.csv"] = _separation_table(design).encode()
    return files


def _separation_table(design: Evaluation) -> str:
    rows: list[list[object]] = [
        ["well", "md_m", "depth_m", "offset_well", "offset_md_m", "distance_m", "factor"]
    ]
    for well in design.wells:
        for at in well.separations:
            lengths = [round(length, 2) for length in (at.md, at.depth, at.other_md, at.distance)]
            rows.append([well.name, *lengths[:2], at.other, *lengths[2:], round(at.factor, 3)])
    return spreadsheet(rows)


def _capacity(design: Evaluation) -> str:
    where = f" in {design.realisation}" if design.realisation else ""
    if design.capacity is None:
        return f"not simulated{where}"
    return f"{design.capacity / 1e6:.3f} million sm3 of capacity{where}"


def _comment(words: str) -> str:
    """Comment lines within Eclipse's 132 columns, whatever the words hold."""
    lines = textwrap.wrap(" ".join(words.replace("³", "3").split()), 120)
    return "".join(f"-- {line}\n" for line in lines)


def _surveys(well: DesignWell, with_units: bool) -> dict[str, bytes]:
    rows = geometry.survey(well.plan, SURVEY_STEP)
    # Odd characters become %XX, so that distinct names stay distinct.
    stem = re.sub(r"[^A-Za-z0-9_-]|^-", lambda odd: f"%{ord(odd[0]):02X}", well.name)
    return {
        f"surveys/{stem}.csv": surveys.write_csv(rows, with_units=with_units).encode(),
        f"surveys/petrel/{stem}.dev": surveys.write_petrel(well.name, rows).encode(),
        f"surveys/resinsight/{stem}.dev": surveys.write_resinsight(well.name, rows).encode(),
    }
