"""A well of any sections. Its parameters are numbered: length1, dls1, toolface1, length2 and so on."""

from wellfront.model.plan import Section
from wellfront.model.shapes.shape import Parameters, Sections, Shape


def _sections(values: Parameters) -> Sections:
    sections = []
    number = 1
    while f"length{number}" in values:
        key = f"length{number}"
        dls, toolface = values.get(f"dls{number}", 0.0), values.get(f"toolface{number}")
        sections.append((key, Section(values[key], dls, toolface)))
        number += 1
    return sections


SHAPE = Shape("sections", ("sections", "azimuth"), _sections)
