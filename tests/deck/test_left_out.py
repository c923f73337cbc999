"""The operator's own forecast, when a design leaves a well out."""

from wellfront.deck.keywords import split
from wellfront.deck.left_out import needing, without_wells

SCHEDULE = """WLIST
 '*NEW' 'NEW' W1 W2 007 /
/
WCONINJE
 'W2' GAS OPEN BHP 2* 80 / -- the second
 007 GAS OPEN BHP 2* 81.5 /
 'W*' GAS OPEN BHP 2* 82 /
 'W2*' GAS OPEN BHP 2* 83 /
/
WECON
 W2 1* 100 /
/
UDQ
 DEFINE FUTWO WGPR 'W2' / -- and not W1
/
"""


def test_only_what_fits_no_other_well_is_dropped():
    kept = without_wells(list(split(SCHEDULE, "own")), ["W2"], ["W1", "007"])
    assert [keyword.name for keyword in kept] == ["WLIST", "WCONINJE", "UDQ"]
    assert kept[0].first() == ["*NEW", "NEW", "W1", "007"]
    assert [(record[0], float(record[6])) for record in kept[1].records() if record] == [
        ("007", 81.5),
        ("W*", 82),
    ]


def test_a_quantity_that_reads_the_well_needs_it():
    keywords = list(split(SCHEDULE, "own"))
    assert [keyword.name for keyword in needing(keywords, "W2")] == ["UDQ"]
    assert not list(needing(keywords, "W1"))
