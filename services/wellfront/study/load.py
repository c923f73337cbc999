"""Reads a study file, with the surveys and the schedule that it names."""

import contextlib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from wellfront.base.errors import InputError
from wellfront.base.text import find_file, is_unicode, read_text
from wellfront.deck.reader import read_include
from wellfront.model.quantities import Length
from wellfront.model.study import GEOMETRY_KEYS, SHAPE_KEYS, Frozen, Study, canonical_shape
from wellfront.study import yamlfile
from wellfront.study.ignored import ignored_keys, ignored_without_realisations, unused_defaults
from wellfront.study.realisations import Finder, RealisationFiles
from wellfront.study.validate import validate
from wellfront.study.yamlfile import Node
from wellfront.wells.surveys import read_survey


@dataclass(frozen=True)
class StudyFile:
    """A study that has been read and checked on its own. `wellfront check` also holds it against the deck."""

    spec: Study
    deck: Path  # with a deck for each realisation, the first one's
    warnings: tuple[str, ...] = ()
    realisations: tuple[RealisationFiles, ...] = ()


class StudyError(InputError):
    """Mistakes in a study file whose deck was found, so that the deck can be checked all the same."""

    deck: Path | None = None
    realisations: tuple[RealisationFiles, ...] = ()


class _Wellhead(Frozen):
    wellhead: tuple[Length, Length, Length] | None = None


def load_study(path: str | Path) -> StudyFile:
    """Read a study file. Raises InputError with every mistake found."""
    return read_study(Path(path), str(path), None)


def read_study(path: Path, shown: str, root: Path | None) -> StudyFile:
    """`shown` is the file's name in messages. With `root`, every file must lie under it."""
    top = yamlfile.parse(read_text(path, shown), shown)
    assert isinstance(top.value, dict)
    keys = dict(top.value)
    files = _Files(path.parent, root)
    deck = None
    realisations: tuple[RealisationFiles, ...] = ()
    named_deck, named_realisations = keys.pop("deck", None), keys.pop("realisations", None)
    with files.noting():
        if "places" in keys:
            raise InputError(f"{keys['places'].place}: unknown key 'places'. Remove it.")
        if named_realisations:
            realisations = files.find_realisations(named_realisations, named_deck)
            deck = realisations[0].deck
        elif named_deck:
            deck = files.find(named_deck)
        else:
            raise InputError(f"{top.place}: deck is missing. Add the path of the .DATA file.")
    if named_realisations and "uncertainty" in keys:
        files.problems.append(
            f"{keys['uncertainty'].place}: uncertainty draws realisations from one deck, and this study "
            "has its own. Remove uncertainty or realisations."
        )
    defaults = keys.pop("well_defaults", Node({}, top.place))
    if not isinstance(defaults.value, dict):
        raise InputError(f"{defaults.place}: well_defaults: keys and values are expected.")
    if "wells" in keys and isinstance(keys["wells"].value, list):
        wells = [_with_defaults(well, defaults.value) for well in keys["wells"].value]
        keys["wells"] = Node(wells, keys["wells"].place)
    places: dict[str, str] = {}
    data = Node(keys, top.place).plain(places)
    data.setdefault("name", path.stem)
    files.read_schedule(data.get("operation"), places, deck)
    if isinstance(data.get("old_wells"), list):
        for n, well in enumerate(data["old_wells"]):
            files.read_survey(well, places, f"old_wells.{n}")
    with files.noting():
        study = validate(Study, {**data, "places": places}, places)
    if files.problems or deck is None:
        error = StudyError(*files.problems)
        error.deck, error.realisations = deck, realisations
        raise error
    warnings = [*files.warnings, *ignored_keys(study), *unused_defaults(study, defaults.value)]
    warnings += ignored_without_realisations(study, bool(realisations))
    if "name" in places and not study.name.isascii() and not is_unicode(path.read_bytes()):
        warnings.append(
            f"{places['name']}: the file does not say how its letters are encoded, so the name is read as "
            f"{study.name!r}. If that is wrong, save the file as UTF-8."
        )
    return StudyFile(study, deck, tuple(warnings), realisations)


def _shape(well: dict[str, Node], defaults: dict[str, Node], place: str) -> Node:
    """The shape that a well names or implies, or else the one that the defaults do."""
    for keys in (well, defaults):
        if "shape" in keys:
            return keys["shape"]
        if "sections" in keys:
            return Node("sections", place)
    return Node("J", place)


def _with_defaults(well: Node, defaults: dict[str, Node]) -> Node:
    """A default that the well's shape has no use for is passed over."""
    if not isinstance(well.value, dict):
        return well
    shape = _shape(well.value, defaults, well.place)
    unused = GEOMETRY_KEYS - set(SHAPE_KEYS.get(str(canonical_shape(shape.value)), GEOMETRY_KEYS))
    merged = {key: node for key, node in defaults.items() if key not in unused}
    merged |= well.value | {"shape": shape}
    for key in ("injection", "withdrawal", "cost", "tubing"):
        if key in defaults and key in well.value:
            general, own = defaults[key].value, well.value[key].value
            if isinstance(general, dict) and isinstance(own, dict):
                merged[key] = Node(general | own, well.value[key].place)
    return Node(merged, well.place)


class _Files:
    """Puts the content of named files in place of their names, and collects what goes wrong."""

    def __init__(self, folder: Path, root: Path | None) -> None:
        self._folder, self._root = folder, root
        self.problems: list[str] = []
        self.warnings: list[str] = []

    @contextlib.contextmanager
    def noting(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.problems += error.problems

    def find(self, name: Node) -> Path:
        found = isinstance(name.value, str) and find_file(name.value, self._folder, name.place, self._root)
        if not found:
            raise InputError(
                f"{name.place}: there is no file {name.value!r}. Give its path from the study file."
            )
        return found

    def find_realisations(self, given: Node, deck: Node | None) -> tuple[RealisationFiles, ...]:
        finder = Finder(self._folder, self._root)
        if isinstance(given.value, dict):
            if deck is None:
                raise InputError(
                    f"{given.place}: these realisations stand in for a deck's includes, and deck is missing. "
                    "Add the path of the .DATA file."
                )
            found = finder.substituted(self.find(deck), given.value, given.place)
        elif deck:
            raise InputError(
                f"{given.place}: realisations names whole decks, and so does deck. Remove deck, or write "
                "which include the files stand in for, as `include/PERM.INC: realization-*/PERM.INC`."
            )
        else:
            found = finder.decks(given)
        self.warnings += finder.warnings
        return found

    def read_schedule(self, operation: Any, places: dict[str, str], deck: Path | None) -> None:
        if isinstance(operation, dict) and "schedule" in operation:
            name, operation["schedule"] = operation["schedule"], ""
            with self.noting():
                path = self.find(Node(name, places["operation.schedule"]))
                operation["schedule"] = read_include(path, deck, self._root) if deck else ""

    def read_survey(self, well: Any, places: dict[str, str], key: str) -> None:
        if not isinstance(well, dict):
            return
        head = {"wellhead": well.pop("wellhead", None)}
        with self.noting():
            if "survey" not in well:
                if head["wellhead"] is not None:
                    raise InputError(
                        f"{places[f'{key}.wellhead']}: an old well's wellhead only places its survey. "
                        "Add survey, or remove wellhead."
                    )
                return
            name = well.pop("survey")
            wellhead = validate(_Wellhead, head, {"": places[key]}).wellhead
            survey = read_survey(self.find(Node(name, places[f"{key}.survey"])), wellhead, name)
            if survey.relative and wellhead is None:
                raise InputError(
                    f"{places[key]}: {name} has no map position. Add wellhead: [east, north, depth]."
                )
            self.warnings += survey.warnings
            md, east, north, depth = survey.path.T.tolist()
            well["survey"] = {"md": md, "east": east, "north": north, "depth": depth}
