"""The report's opening paragraph, which is all that some readers see."""

import pytest

from tests.report.browser import opened
from tests.report.test_page import NAMES, design, view
from tests.support import write_field
from wellfront import load_study
from wellfront.model.design import Spread
from wellfront.model.status import Realisation, StudyStatus
from wellfront.report.content import Material
from wellfront.report.page import render

pytestmark = pytest.mark.slow


@pytest.mark.parametrize(("risk", "rock"), [("mean", "rock"), ("low", "the worst fifth of the rock")])
def test_the_mean_gain_is_followed_by_what_to_expect_on_new_rock(tmp_path, risk, rock):
    spread = Spread(1.5, 2, 8, 0.07, expected=2.5, at_least=1.25)
    designs = [design("baseline", 700, (0, 0, 0)), design("d001", 700, (8, 4, 3), spread=spread)]
    status = StudyStatus("id", "made up", realisations=tuple(Realisation(name) for name in NAMES))
    study = load_study(write_field(tmp_path)).spec.model_copy(update={"risk": risk})
    (tmp_path / "report.html").write_text(render(Material(study, status, designs, (), view())))
    with opened(tmp_path / "report.html") as page:
        said = page.inner_text("#summary")
    assert f"(+5.00%). On {rock} that the search has not seen, expect +2.50%." in said
