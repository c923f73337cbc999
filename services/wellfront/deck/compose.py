"""Our copies of the operator's deck: for the grid, the history, a trial, a forecast, and export."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from wellfront.deck import inert_oil, lift_tables, resume
from wellfront.deck.changes import describe
from wellfront.deck.dates import DAY
from wellfront.deck.facts import Facts, read_facts, with_later
from wellfront.deck.forecast import history_before, must_leave_field, needing_oil, schedule
from wellfront.deck.keywords import SECTIONS, Keyword, make, render, typed
from wellfront.deck.reader import Deck
from wellfront.deck.trial import SHORT_STEP, trial_schedule
from wellfront.model.forecast import Forecast
from wellfront.model.study import CompletedWell, Operation

STATE = "HISTORY"  # the root name of the restart file that forecasts start from

# Left out of every copy, and out of all but the exported one.
_REPLACED = {"WELLDIMS", "FMTOUT", "MULTOUT", "UNIFOUT", "UNIFOUTS", "MULTOUTS", "NOSIM", "NOGGF"}
_REPLACED |= {"RPTONLY", "RPTONLYO", "SUMTHIN", "SAVE", "OUTSOL"}
_OUTPUT = {"RPTRST", "RPTSCHED", "RPTSOL", "RPTGRID", "RPTPROPS", "RPTREGS", "RPTRUNSP", "RPTINIT", "RPTSMRY"}
_OUTPUT |= {"INIT", "GRIDFILE", "RUNSUM", "EXCEL", "SEPARATE", "MESSAGES"}
_INITIAL_STATE = {"EQUIL", "RESTART", "FMTIN", "MULTIN"}  # left out of a copy that restarts from the history
_NO_GRID = make("GRIDFILE", [0, 0])


@dataclass(frozen=True)
class Case:
    """The files of one run of Flow."""

    text: str
    files: dict[str, bytes]
    history_days: float  # when the forecast begins, by this run's clock
    gas_water: bool  # it needs Flow's two-phase simulator
    added_oil: bool


class Model:
    """An operator's deck, and the copies that Wellfront makes of it."""

    def __init__(self, deck: Deck) -> None:
        self.deck = deck
        self.facts: Facts = read_facts(deck)

    @cached_property
    def can_restart(self) -> bool:
        """Whether a forecast may start from the history's state. If not, each runs the deck's own steps."""
        facts = self.facts
        if not resume.has_steps(facts) or resume.resume_date(facts).date() <= facts.start.date():
            return False
        return not resume.lost_by_restart(facts)

    @property
    def skipped_days(self) -> float:
        """The days of history that a restart saves. Those before the deck's own restart are never run."""
        if not self.can_restart:
            return 0.0
        begin = self.facts.restart.date if self.facts.restart else self.facts.start
        return (resume.resume_date(self.facts) - begin) / DAY

    def grid_case(self) -> Case:
        """For a dry run, which writes the grid and its properties."""
        return self._case({"GRID": [make("INIT")]}, self._runnable_history)

    def history_case(self) -> Case:
        """It writes the state at the start, which Flow asks for on a restart, and at the last few steps."""
        facts, every_step = self.facts, _state_output("BASIC=2")
        if not resume.has_steps(facts):
            return self._case({"GRID": [_NO_GRID]}, [every_step, *self._runnable_history])
        before, after = resume.divided(facts.history, facts, resume.resume_date(facts))
        first = _state_output(f"BASIC=3 FREQ={resume.resume_step(facts)}")
        return self._case({"GRID": [_NO_GRID], "SOLUTION": [first]}, [*before, every_step, *after])

    def forecast_case(
        self, forecast: Forecast, state: bytes | None = None, rock: Sequence[Keyword] = ()
    ) -> Case:
        """With the history's `state`, the run skips most of the history. `rock` follows the history."""
        facts, operation = self.facts, forecast.operation
        added = {"GRID": [_NO_GRID], "SUMMARY": self._vectors(forecast)}
        whole = [*history_before(operation, facts), *rock, *schedule(forecast, facts)]
        # The state has the wells in the groups that the operator's history gives them.
        if state is None or not resume.has_steps(facts) or must_leave_field(operation, facts):
            return self._case(added, whole, forecast)
        added["RUNSPEC"] = [] if self.deck.declares("UNIFIN") else [make("UNIFIN")]
        added["SOLUTION"] = [make("RESTART", [STATE, resume.resume_step(facts)])]
        case = self._case(added, resume.resumed(whole, facts), forecast, _OUTPUT | _INITIAL_STATE)
        days = case.history_days - resume.clock_shift(facts) / DAY
        return replace(case, files={**case.files, f"{STATE}.UNRST": state}, history_days=days)

    def trial_case(self, forecast: Forecast) -> Case:
        """A quick run to find what Flow refuses or aborts on. Its results mean nothing.

        It starts from the deck's initial state with all the history's keywords but none of its time. Then
        it takes a very short step under the first injection controls, and one under the first withdrawal's.
        """
        facts, operation = self.facts, forecast.operation
        steps = trial_schedule(history_before(operation, facts), schedule(forecast, facts), facts)
        case = self._case({"GRID": [_NO_GRID], "SUMMARY": self._vectors(forecast)}, steps, forecast)
        begin = facts.restart.date if facts.restart else facts.start
        return replace(case, history_days=(begin - facts.start) / DAY)

    def export_case(self, forecast: Forecast, include: str) -> Case:
        """The whole run, with the operator's own output requests. The forecast is left to `include`."""
        steps = [*history_before(forecast.operation, self.facts), make("INCLUDE", [include])]
        return self._case({"SUMMARY": self._vectors(forecast)}, steps, forecast, set())

    def changes(self, operation: Operation, wells: Sequence[CompletedWell] = ()) -> list[str]:
        """What our copy changes, in words."""
        return [change.text for change in describe(self.deck, self.facts, operation, wells)]

    def notes(self, operation: Operation, wells: Sequence[CompletedWell] = ()) -> list[str]:
        """Those of `changes` that the terminal should show during a run."""
        return [change.text for change in describe(self.deck, self.facts, operation, wells) if change.notable]

    @cached_property
    def _with_oil(self) -> Deck:
        return inert_oil.add_oil(self.deck)

    @property
    def _runnable_history(self) -> list[Keyword]:
        """Flow needs a step to take, which a deck may lack after its start or its restart."""
        if resume.has_steps(self.facts):
            return self.facts.history
        return [*self.facts.history, SHORT_STEP]

    def _vectors(self, forecast: Forecast) -> list[Keyword]:
        field = ["FGIP", "FGIR", "FGPR", "FPR"]
        wells = ["WGIR", "WGIT", "WGPR", "WGPT", "WTHP", "WBHP", "WMCTL"]
        if self.deck.declares("WATER"):
            field, wells = [*field, "FWPR"], [*wells, "WWPR", "WWPT"]
        if inert_oil.cause(self.deck, needing_oil(forecast.operation, forecast.wells)):
            field += ["FOIP", "FRPV"]
        return [make(name) for name in field] + [make(name, []) for name in wells]

    def _case(
        self,
        added: dict[str, list[Keyword]],
        steps: list[Keyword],
        forecast: Forecast | None = None,
        dropped: set[str] = _OUTPUT,
    ) -> Case:
        """`added` goes at the start of each section, and `steps` is the SCHEDULE section."""
        oil = bool(
            inert_oil.cause(self.deck, needing_oil(forecast.operation, forecast.wells) if forecast else [])
        )
        deck = self._with_oil if oil else self.deck
        # Actions and user-defined quantities may read the operator's own summary vectors.
        keep_summary = not dropped or any(k.name in ("UDQ", "ACTIONX", "PYACTION") for k in steps)
        added = {**added, "RUNSPEC": [make("UNIFOUT"), self._welldims(forecast), *added.get("RUNSPEC", [])]}
        lift_dimensions = self._lift_dimensions(forecast)
        added["RUNSPEC"] += lift_dimensions
        unwanted = dropped | _REPLACED | set(SECTIONS) | {keyword.name for keyword in lift_dimensions}
        keywords = []
        for section in SECTIONS:
            own = steps if section == "SCHEDULE" else [k for k in deck.keywords if k.section == section]
            if own or section in added or section == "SCHEDULE":
                keywords += [make(section), *added.get(section, [])]
            if keep_summary or section != "SUMMARY":
                keywords += [k for k in own if k.name not in unwanted]
        text = render([*keywords, make("END")])
        return Case(text, deck.files, self.facts.history_days, inert_oil.is_gas_water(deck), oil)

    def _lift_dimensions(self, forecast: Forecast | None) -> list[Keyword]:
        """Room for the new wells' own tables. Flow needs none, but other simulators do."""
        own = lift_tables.numbers(forecast.wells, self.facts) if forecast else {}
        if not own:
            return []
        axes, tables, keywords = (lift_tables.RATES, lift_tables.PRESSURES), max(own.values()), []
        for name, needed in (("VFPPDIMS", (*axes, 1, 1, 1, tables)), ("VFPIDIMS", (*axes, tables))):
            given = self.deck.last(name, "RUNSPEC") or make(name, [])
            keywords.append(
                make(
                    name, [max(int(given.number(given.first(), n, 0)), size) for n, size in enumerate(needed)]
                )
            )
        return keywords

    def _welldims(self, forecast: Forecast | None) -> Keyword:
        keyword = self.deck.last("WELLDIMS", "RUNSPEC") or make("WELLDIMS", [])
        record = keyword.first()
        wells, connections, groups, in_group = (int(keyword.number(record, n, 0)) for n in range(4))
        if forecast:
            wells += len(forecast.wells)
            connections = max(connections, 1, *(len(well.connections) for well in forecast.wells))
            groups += len({well.group for well in forecast.wells}) + 1
            in_group = max(in_group + len(forecast.wells), wells, groups)
        return make("WELLDIMS", [wells, connections, groups, in_group, *typed(record[4:])])


def well_names(model: Model, forecast: Forecast) -> list[str]:
    """Every well's whole name, in the order in which the forecast's deck defines them.

    Wells that only an action defines come last, since Flow adds them if and when it runs.
    """
    keywords = schedule(forecast, model.facts)
    certain = model.facts.in_force.after(keywords).known.names
    return list({**certain, **with_later(model.facts, keywords).known.names})


def _state_output(often: str) -> Keyword:
    return Keyword("", f"RPTRST\n {often} KRG KRW VISC /\n")
