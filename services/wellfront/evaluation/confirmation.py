"""Holds a restarted run against a run from the start of the deck, which is what an export hands over."""

from dataclasses import replace

from wellfront.model.design import Cause, Evaluation, Status

TOLERANCE = 1e-3  # of capacity: how far an exported deck may differ from the reported figures
RESTART_TOLERANCE = TOLERANCE / 2  # for the baseline, if every design is to be restarted


def gaps(restarted: Evaluation, full: Evaluation) -> tuple[float, float]:
    """How far the capacities and the margins of two successful runs differ, as shares of the capacity."""
    assert restarted.capacity is not None and restarted.margin is not None
    assert full.capacity is not None and full.margin is not None
    size = abs(full.capacity) or 1.0
    return abs(restarted.capacity - full.capacity) / size, abs(restarted.margin - full.margin) / size


def restart_doubt(restarted: Evaluation, full: Evaluation) -> str:
    """Why the baseline's restart cannot stand for its full run, or ""."""
    if restarted.status == Status.FAILED:
        return f"fails ({restarted.reason})"
    for figure, gap in zip(("capacity", "margin of verification"), gaps(restarted, full), strict=True):
        if gap > RESTART_TOLERANCE:
            return f"differs from the full run in its {figure}, by {gap:.2%} of capacity"
    if restarted.cause not in (Cause.NONE, full.cause):
        return f"fails {restarted.cause}, which the full run passes"
    return ""


def confirmed(design: Evaluation, full: Evaluation) -> Evaluation:
    """A design, or one of its runs, after its full run. Where they differ, the full run's figures stand."""
    assert design.capacity is not None and design.gain_percent is not None
    earlier = f"The search's own run had given {design.capacity / 1e6:.5g} million m³"
    if full.status == Status.FAILED:
        return replace(full, refuted=f"A run from the start of the deck fails. {earlier}.")
    if full.status == Status.REJECTED and design.status == Status.FEASIBLE:
        refuted = f"A run from the start of the deck fails {full.cause}. {earlier}, and passed."
        return replace(full, confirmed=True, refuted=refuted)
    capacity_gap, margin_gap = gaps(design, full)
    if capacity_gap > TOLERANCE:
        refuted = (
            f"A run from the start of the deck gives a capacity that is {capacity_gap:.2%} off. {earlier}."
        )
        return replace(full, confirmed=True, refuted=refuted)
    assert full.gain_percent is not None
    turns_to_loss = full.gain_percent < 0 <= design.gain_percent
    if turns_to_loss or margin_gap > TOLERANCE:
        return replace(full, confirmed=True)
    return replace(
        design,
        confirmed=True,
        injected=full.injected,
        shut_wells=full.shut_wells,
        beyond_thp_limit=full.beyond_thp_limit,
        beyond_bhp_limit=full.beyond_bhp_limit,
    )
