"""All that is known against a design, in sentences."""

from wellfront.model.design import Cause, Evaluation, Status
from wellfront.model.outcome import Breach, ShutWell
from wellfront.model.sensitivity import Sensitivity


def marks(design: Evaluation) -> list[str]:
    """Why a design is never picked, whatever its figures."""
    if design.too_close and design.job_id:  # any other is rejected for it
        return [design.too_close, *doubts(design)]
    return doubts(design)


def doubts(design: Evaluation) -> list[str]:
    """Why its figures cannot be trusted."""
    found = [design.refuted] if design.refuted else []
    found += [_breach(breach, "BHP") for breach in design.beyond_bhp_limit]
    found += [_breach(breach, "THP") for breach in design.beyond_thp_limit if not breach.brief]
    return found


def may_be_picked(design: Evaluation) -> bool:
    """Whether a design is feasible, and has no mark."""
    return design.status == Status.FEASIBLE and not marks(design)


def remarks(design: Evaluation) -> list[str]:
    """What an engineer should know of a design, though it may be picked."""
    surplus = surplus_remark(design)
    return [*well_remarks(design), surplus] if surplus else well_remarks(design)


def well_remarks(design: Evaluation) -> list[str]:
    """Brief breaches of a THP limit, wells that Flow shut, and wells that miss the reservoir."""
    found = [_breach(breach, "THP") for breach in design.beyond_thp_limit if breach.brief]
    found += [f"Flow shut {well.name} of its own accord {shut_words(well)}." for well in design.shut_wells]
    if design.wet_wells:
        found.append(
            f"Water comes up {', '.join(design.wet_wells)}, whose own lift tables are for dry gas. "
            "The withdrawal rates, and so the margin of verification, may be too high."
        )
    dry_in: dict[str, list[str]] = {}
    for run in design.runs:
        for name in run.dry_wells:
            dry_in.setdefault(name, []).append(run.realisation)
    for name, realisations in dry_in.items():
        found.append(f"{name} misses the reservoir in {', '.join(realisations)}, and gives nothing there.")
    for cause, words in ((Cause.VERIFICATION, "verification"), (Cause.DELIVERABILITY, "min_deliverability")):
        if failing := [run.realisation for run in design.runs if run.cause == cause]:
            found.append(f"It fails {words} in {', '.join(failing)}.")
    return found


def shut_words(well: ShutWell) -> str:
    """When Flow shut a well, and its own words."""
    when = f"on {well.date} " if well.date else ""
    return f"{when}{_where(well.realisation, after=' ')}('{well.reason}')"


def _where(realisation: str, after: str = "") -> str:
    return f"in {realisation}{after}" if realisation else ""


def surplus_remark(design: Evaluation) -> str:
    """Explains a capacity above the gas injected; or ""."""
    capacity, injected = design.capacity, design.injected
    if capacity is None or injected is None or capacity - injected <= 1e-3 * abs(capacity):
        return ""
    return (
        f"The capacity, {capacity / 1e6:.4g} million m³, is more than the {injected / 1e6:.4g} million m³ "
        "injected before it is measured. The rest was in place, above the cushion gas, at the end of the "
        "history. Capacity counts it too; if it is not working gas, raise cushion_gas."
    )


def export_warnings(design: Evaluation, sensitivity: Sensitivity | None) -> list[str]:
    """Everything to say when a design is handed over."""
    found = [f"Design {design.id} was rejected: {design.reason}"] if design.reason else []
    found += marks(design)
    if design.estimated:
        found.append(
            f"Design {design.id} has run on only {len(design.runs)} realisations: its gain is an estimate."
        )
    elif design.spread and design.spread.chance_of_loss:
        found.append(
            f"Design {design.id} loses capacity in {design.spread.chance_of_loss:.0%} of the realisations."
        )
    if not design.confirmed:
        found.append(
            f"Design {design.id} has not been confirmed by a run from the start of the deck, as the picks of "
            "a finished study are. Run the exported deck, and compare its capacity."
        )
    if sensitivity and not sensitivity.survives:
        found.append(f"Design {design.id} failed `wellfront sensitivity`. {sensitivity.verdict}")
    return found + remarks(design)


def _breach(breach: Breach, limit: str) -> str:
    figure = "margin of verification" if breach.withdrawing else "capacity"
    return (
        f"Flow ran {breach.name} up to {breach.excess:g} bar beyond its {limit} limit for {breach.days:g} "
        f"days, so the {figure} {_where(breach.realisation, after=' ')}may be too high."
    )
