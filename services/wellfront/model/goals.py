"""What a study asks beyond the front of capacity against length."""

from dataclasses import dataclass

from wellfront.model.study import Study


@dataclass(frozen=True)
class Goals:
    """All that ranking and reporting must know of the study."""

    priced: bool = False  # the second objective is cost, and not length
    optional_wells: bool = False
    capacity_value: float | None = None  # the present value of one sm³ of capacity
    target_capacity: float | None = None  # sm³
    min_rate: float | None = None  # that of `min_deliverability`, sm³/day

    @property
    def extra_picks(self) -> int:
        """How many picks there are beside "best", "shortest" and "knee"."""
        return (self.capacity_value is not None) + (self.target_capacity is not None)


def goals_of(study: Study) -> Goals:
    """From the study's keys."""
    return Goals(
        priced=study.cost is not None,
        optional_wells=any(well.optional for well in study.wells),
        capacity_value=study.value.present_value if study.value else None,
        target_capacity=study.target_capacity,
        min_rate=study.min_deliverability.rate if study.min_deliverability else None,
    )
