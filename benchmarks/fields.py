"""Fields for the benchmarks: the examples, variations of the dome, and generated grids."""

import math
import re
import shutil
from collections.abc import Callable
from pathlib import Path

import numpy as np
import yaml
from scipy.ndimage import gaussian_filter

ROOT = Path(__file__).parents[1]


def field(name: str, work: Path) -> Path:
    """The study file of a field."""
    if name == "reek":
        return ROOT.parent / "shared/fields/reek/study.yaml"
    if (ROOT / "examples" / name).exists():
        return ROOT / "examples" / name / "study.yaml"
    folder = shutil.copytree(ROOT / "examples/dome", work / "fields" / name, dirs_exist_ok=True)
    deck, study = (folder / "DOME.DATA").read_text(), yaml.safe_load((folder / "study.yaml").read_text())
    scale = {"tight": 0.35, "turned": 1.0, "pressure-limited": 1.0}[name]
    deck = deck.replace("COPY", f"MULTIPLY\n PERMX {scale} /\n/\nCOPY")
    if name == "tight":
        study["cushion_gas"] = 1000e6
    if name == "turned":  # the wells turn about the crest, and the rock stays
        for well in study["wells"]:
            east, north = well["wellhead"][0] - 1000, well["wellhead"][1] - 700
            cos, sin = math.cos(math.radians(35)), math.sin(math.radians(35))
            well["wellhead"] = [
                round(1000 + east * cos + north * sin),
                round(700 - east * sin + north * cos),
                0,
            ]
            well["azimuth"] = {key: (value + 35) % 360 for key, value in well["azimuth"].items()}
        study["cushion_gas"] = 900e6
    if name == "pressure-limited":  # every design fills the storage; not every one empties it
        study["operation"]["phases"] = [
            {"mode": "inject", "days": 560, "measure": True},
            {"mode": "withdraw", "days": 224, "verify": True},
        ]
        study["operation"]["report_days"] = 56
        study["cushion_gas"] = 815e6
    (folder / "DOME.DATA").write_text(deck)
    (folder / "study.yaml").write_text(yaml.safe_dump(study))
    return folder / "study.yaml"


def changed(study_file: Path, folder: Path, change: Callable[[dict], None]) -> Path:
    """A copy of a study of one deck, in a folder of its own, after `change` has edited its keys."""
    study = yaml.safe_load(study_file.read_text())
    study["deck"] = str(study_file.parent / study["deck"])
    change(study)
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "study.yaml").write_text(yaml.safe_dump(study))
    return folder / "study.yaml"


def let_wells_turn(study: dict, toolface: float = 90) -> None:
    """The hold of each J well may build, or turn by up to this toolface. The baseline stays."""
    keys = study["well_defaults"]
    bend = {"dls": {"min": 0, "max": 4, "baseline": 0}}
    if toolface:
        bend["toolface"] = {"min": -toolface, "max": toolface, "baseline": 0}
    keys["shape"] = "sections"
    keys["sections"] = [
        {"length": keys.pop("vertical")},
        {"length": keys.pop("build"), "dls": keys.pop("dls")},
        {"length": keys.pop("hold"), **bend},
    ]


def generated(folder: Path, side: int, wells: int) -> Path:
    """A gas-filled block of side × side × 10 cells over 5 × 5 km, with the dome's fluids, wells and cycle."""
    folder = shutil.copytree(ROOT / "examples/dome", folder, dirs_exist_ok=True)
    count, size = side * side * 10, 5000 / side
    noise = gaussian_filter(
        np.random.default_rng(0).standard_normal((10, side, side)), (1, side / 25, side / 25)
    )
    with (folder / "include/rock.inc").open("w") as file:
        file.write(f"PORO\n {count}*0.05 /\nPERMX\n")
        np.savetxt(file, 5 * np.exp(0.8 * noise / noise.std()).reshape(-1, 10), "%.3f")
        file.write("/\n")
    grid = f"DX\n {count}*{size} /\nDY\n {count}*{size} /\nDZ\n {count}*8 /\nTOPS\n {side * side}*600 /\n"
    (folder / "include/grid.grdecl").write_text(grid)
    deck = (folder / "DOME.DATA").read_text().replace("20 14 4", f"{side} {side} 10")
    deck = re.sub(r"'UGS' (\d+) (\d+) 600", lambda m: f"'UGS' {int(m[1]) * side // 20} 2 600", deck)
    (folder / "DOME.DATA").write_text(deck)
    study = yaml.safe_load((folder / "study.yaml").read_text())
    study["wells"] = [
        {
            "name": f"W{n + 1}",
            "wellhead": [
                1000 + 1000 * (n // 3 % 4) + 20 * (n % 3),
                1200 + 1200 * (n // 12) - 15 * (n % 3 == 1),
                0,
            ],
            "azimuth": {
                "min": (240, 120, 0)[n % 3],
                "max": (350, 230, 110)[n % 3],
                "baseline": (295, 175, 55)[n % 3],
            },
        }
        for n in range(wells)
    ]
    (folder / "study.yaml").write_text(yaml.safe_dump(study))
    return folder / "study.yaml"
