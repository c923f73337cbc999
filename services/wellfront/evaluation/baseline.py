"""What the baseline's simulation says about the study as a whole."""

from collections.abc import Iterator

from wellfront.deck.facts import Facts
from wellfront.deck.forecast import storage_wells
from wellfront.evaluation.cautions import doubts, shut_words
from wellfront.model.design import Cause, Evaluation
from wellfront.model.outcome import Outcome
from wellfront.model.study import Study


def warnings(study: Study, facts: Facts, baseline: Evaluation, outcome: Outcome) -> Iterator[str]:
    """Wells that did nothing, that Flow shut, or that broke their limits."""
    expected = [well.name for well in study.wells if well.in_baseline]
    if study.operation.schedule is None:
        expected += storage_wells(study.operation, facts)
    cycled = {well.name for well in outcome.wells if well.injected and well.withdrawn}
    idle = [well.name for well in outcome.wells if well.name in expected and well.name not in cycled]
    if idle:
        yield (
            f"In the baseline {', '.join(idle)} injected no gas, or withdrew none. "
            "Check their controls and connections."
        )
    if shut := outcome.shut_wells:
        names = ", ".join(well.name for well in shut)
        first = f"{shut[0].name} {shut_words(shut[0])}"
        yield f"In the baseline Flow shut {names} of its own accord: first {first}."
    if baseline.cause == Cause.DELIVERABILITY:
        yield f"The baseline cannot be picked, though gains are measured against it: {baseline.reason}"
    if baseline.wet_wells:
        yield (
            f"In the baseline water comes up {', '.join(baseline.wet_wells)}. Tables from tubing are for dry "
            "gas, and overstate what a wet well lifts. Consider a vfp_table with a water axis."
        )
    if found := doubts(baseline):
        yield f"The baseline is marked, and every gain is measured against it. {found[0]}"


def problem(study: Study, baseline: Evaluation, searching: bool) -> str:
    """Why no gain can be measured against this baseline, or "". A rejected one can still be looked at."""
    if (baseline.capacity or 0) <= 0:
        cure = "Lower cushion_gas, which is in standard cubic metres."
    elif baseline.cause == Cause.VERIFICATION and searching:
        cure = "Raise cushion_gas, lengthen the withdrawal or lower its pressure limit."
    else:
        return ""
    return f"{study.place('cushion_gas')}: the baseline fails verification: {baseline.reason} {cure}"
