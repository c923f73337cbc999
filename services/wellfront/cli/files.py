"""Writes files into a user's folder, and reads the design files that a user edits."""

import shlex
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any

from pydantic import BeforeValidator

import wellfront
from wellfront.base.errors import InputError
from wellfront.base.text import read_text
from wellfront.model import units
from wellfront.model.quantities import converted
from wellfront.model.study import Frozen, KeyedError, Number
from wellfront.study import yamlfile
from wellfront.study.validate import validate

_LENGTHS = ("vertical", "build", "hold", "drop", "tail", "length", "east", "north", "depth")
_DIMENSIONS = dict.fromkeys(_LENGTHS, units.LENGTH)
_DIMENSIONS |= {
    "dls": units.DOGLEG,
    "drop_dls": units.DOGLEG,
    "azimuth": units.ANGLE,
    "toolface": units.ANGLE,
}


def _in_study_units(parameters: Any) -> Any:
    if not isinstance(parameters, dict):
        return parameters
    read = dict(parameters)
    for key, value in parameters.items():
        if dimension := _DIMENSIONS.get(key.rstrip("0123456789")):
            try:
                read[key] = converted(value, dimension)
            except ValueError as error:
                raise KeyedError(key, str(error)) from None
    return read


class _DesignFile(Frozen):
    wells: dict[str, Annotated[dict[str, Number], BeforeValidator(_in_study_units)]]


def read_design(path: Path, names: list[str]) -> dict[str, dict[str, float]]:
    """The `wells` of a design file. Its other keys, such as an old capacity, mean nothing here."""
    places: dict[str, str] = {}
    data = yamlfile.parse(read_text(path).expandtabs(2), str(path)).plain(places)
    wells = validate(_DesignFile, {key: value for key, value in data.items() if key == "wells"}, places).wells
    proper = {name.lower(): name for name in names}
    return {proper.get(name, name): values for name, values in wells.items()}


def write_new(folder: Path, files: Mapping[str, bytes]) -> None:
    """Write all of the files, or none if that would replace something else."""
    try:
        for name, content in files.items():
            if (folder / name).exists() and (folder / name).read_bytes() != content:
                raise InputError(f"{folder / name}: exists, with other content. Choose an empty folder.")
        for name, content in files.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(content)
    except OSError as error:
        raise InputError(f"{folder}: cannot be written: {error.strerror}. Choose another folder.") from None


def write_example(folder: Path, field: str) -> None:
    package = Path(wellfront.__file__).parent
    source = next(
        p for p in (package / "example_fields" / field, package.parents[1] / "examples" / field) if p.is_dir()
    )
    write_new(
        folder,
        {str(path.relative_to(source)): path.read_bytes() for path in source.rglob("*") if path.is_file()},
    )
    study, out = (shlex.quote(str(folder / name)) for name in ("study.yaml", "out"))
    print(f"Wrote the {field} example. Next: wellfront run {study} --out {out}")
