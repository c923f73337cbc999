"""Running totals, against the same figures worked out from all designs."""

from dataclasses import replace

from hypothesis import given
from hypothesis import strategies as st

from tests.evaluation.designs import design
from wellfront.evaluation.judging import unjudged
from wellfront.evaluation.picks import rank, standings_of
from wellfront.model.design import Spread, Status
from wellfront.model.goals import Goals
from wellfront.servers.optimizer.tally import Tally

KINDS = {
    "plain": lambda made: made,
    "pending": unjudged,
    "marked": lambda made: replace(made, refuted="Its full run differs."),
    "estimated": lambda made: replace(made, estimated=True),
    "may lose": lambda made: replace(made, spread=Spread(1.0, at_least=-1.0)),
    "rejected": lambda made: replace(made, status=Status.REJECTED),
}
SIZE = st.integers(97, 103)


@given(
    st.lists(
        st.tuples(st.integers(0, 14), SIZE, SIZE, st.sampled_from(["plain", *KINDS])),
        min_size=15,
        max_size=20,
    )
)
def test_the_tally_agrees_with_a_count_of_all_designs_after_any_changes(changes):
    tally, designs = Tally(Goals()), []
    for wanted, length, capacity, kind in changes:
        number = min(wanted, len(designs))
        new = KINDS[kind](design(f"d{number:03}" if number else "baseline", length, capacity))
        tally.replace(number, designs[number] if number < len(designs) else None, new)
        designs[number : number + 1] = [new]
        assert tally.ranking() == rank(standings_of(designs))
        assert sorted(tally.pending) == [n for n, each in enumerate(designs) if each.status == Status.PENDING]
        assert tally.simulations == len(designs) - len(tally.pending)
        assert tally.spent[0] == len(designs) - 1
