"""What designs deliver on realisations that no search saw: `python -m benchmarks.ensembles WORK [PART]...`.

A part is a field, with seeds after a colon as in `egg:1,2`; or `brute-force`, with one seed for our search;
or `scale`. Finished runs and deliveries are kept in WORK.
"""

import json
import re
import shutil
import statistics
import sys
import time
from contextlib import closing, suppress
from pathlib import Path

import numpy as np
import psutil
import yaml

import wellfront
from benchmarks.brute_force import brute_force
from benchmarks.fields import ROOT, let_wells_turn
from benchmarks.runs import WORKERS
from wellfront.base.janitor import Janitor
from wellfront.client.folder import Folder
from wellfront.client.running import Options, carry_out
from wellfront.evaluation.front import Point, hypervolume
from wellfront.model.status import GIVEN

FIELDS = ROOT.parent / "shared/fields"
DOME, EGG = FIELDS / "dome-ensemble", FIELDS / "egg"
PARTS = ("dome", "dome-uncertainty", "egg", "egg-mean", "egg-mean-15", "egg-turning", "brute-force", "scale")
UNCERTAINTY = {"rock_correlation": 0.5, "range": 400, "depth": 5.7}


def study_file(name: str, work: Path) -> Path:
    """A shared field's study with other geology."""
    source = EGG if name.startswith("egg") else DOME
    study = yaml.safe_load((source / "study.yaml").read_text())
    given = study.pop("realisations")
    folder = work / "fields" / name
    folder.mkdir(parents=True, exist_ok=True)
    if name == "dome-uncertainty":
        study |= {"deck": str(DOME / "realization-0/iter-0/DOME-0.DATA"), "uncertainty": UNCERTAINTY}
    elif name.startswith("egg-mean"):
        study["deck"] = str(mean_egg(folder, with_held_out=name == "egg-mean"))
    elif source == DOME:
        study["realisations"] = str(DOME / ("unseen" if name.endswith("unseen") else "") / given)
    else:
        pattern = "unseen/realization-*/PERM.INC" if name.endswith("unseen") else given["include/PERM.INC"]
        study |= {"deck": str(EGG / study["deck"]), "realisations": {"include/PERM.INC": str(EGG / pattern)}}
    if "turning" in name:
        let_wells_turn(study)
    (folder / "study.yaml").write_text(yaml.safe_dump(study))
    return folder / "study.yaml"


def mean_egg(folder: Path, with_held_out: bool) -> Path:
    """The Egg deck with each cell's mean permeability: over all twenty, or the fifteen that a search sees."""
    arrays = []
    for n in range(20):
        if n % 4 == 3 and not with_held_out:
            continue
        text = re.sub("--.*", "", (EGG / f"realizations/realization-{n}/PERM.INC").read_text())
        keyword, *numbers = text[: text.index("/")].split()
        arrays.append(np.array(numbers, dtype=float))
    shutil.copytree(EGG / "include", folder / "include", dirs_exist_ok=True, copy_function=shutil.copyfile)
    mean = "\n".join(f"{value:.5g}" for value in np.mean(arrays, axis=0))
    (folder / "include/PERM.INC").write_text(f"{keyword}\n{mean}\n{text[text.index('/') :]}")
    return Path(shutil.copyfile(EGG / "EGG_GAS.DATA", folder / "EGG_GAS.DATA"))


def delivered(field: str, designs: list[wellfront.Design], work: Path) -> list[dict]:
    """Each design's mean gain on the field's unseen realisations, with its standard error."""
    name = f"{field if 'turning' in field else field.partition('-')[0]}-unseen"
    saved = work / f"{name}.json"
    known = json.loads(saved.read_text()) if saved.exists() else {}
    keys = [json.dumps(design.wells, sort_keys=True) for design in designs]
    if new := {key: design.wells for key, design in zip(keys, designs, strict=True) if key not in known}:
        with closing(Janitor()) as janitor:
            study, options = (
                wellfront.load_study(study_file(name, work)),
                Options(GIVEN, workers=WORKERS, given=new),
            )
            results = carry_out(study, Folder(janitor.folder), options)
        by_wells = {json.dumps(design.wells, sort_keys=True): design for design in results.designs}
        for key in new:
            found = by_wells[key]
            known[key] = {"gain": found.gain_percent, "error": found.spread["error"], "status": found.status}
        saved.write_text(json.dumps(known))
    return [known[key] for key in keys]


def search(field: str, seed: int, work: Path) -> wellfront.Results:
    return wellfront.run(study_file(field, work), work / f"{field}-{seed}", seed=seed, workers=WORKERS)


def picks(field: str, seeds: list[int], work: Path) -> None:
    """Each pick's promise beside what it delivers."""
    runs = [search(field, seed, work) for seed in seeds]
    wanted = ["best"] if field.startswith("egg-mean") else ["best", "knee", "shortest"]
    rows = [
        (pick, run, next(d for d in run.designs if d.id == run.picks[pick]))
        for pick in wanted
        for run in runs
    ]
    found = delivered(field, [design for *_, design in rows], work)
    print(f"{field}: {', '.join(str(run.simulations) for run in runs)} simulations")
    for pick in wanted:
        figures: dict[str, list[float]] = {}
        for (name, run, design), truth in zip(rows, found, strict=True):
            if name == pick:
                spread = design.spread or {}
                own = {
                    "length": 100 * (design.length / run.designs[0].length - 1),
                    "promised": design.gain_percent,
                }
                own |= {key: spread[key] for key in ("error", "expected", "at_least") if key in spread}
                own |= {"delivered": truth["gain"], "its error": truth["error"]}
                own["promised less delivered"] = design.gain_percent - truth["gain"]
                for key, value in own.items():
                    figures.setdefault(key, []).append(value)
        for key, values in figures.items():
            print(f"  {pick}, {key}: {statistics.median(values):+.2f} of", *(f"{v:+.2f}" for v in values))


def delivered_hypervolume(results: wellfront.Results, work: Path, estimates: bool = True) -> float:
    """Of the front that a search reports, at the gains that its designs deliver."""
    front = [design for design in results.front if design.id != results.baseline]
    front = [design for design in front if estimates or not design.estimated]
    baseline = Point(results.designs[0].length, 100.0)
    points = [baseline]
    for design, truth in zip(front, delivered("dome", front, work), strict=True):
        if truth["status"] == "feasible":
            points.append(Point(design.length, 100 + truth["gain"]))
    return hypervolume(points, baseline)


def usage() -> dict[str, tuple[float, float]]:
    """CPU seconds and peak megabytes of each service and of the search's process, without Flow."""
    found = {}
    for child in psutil.Process().children(recursive=True):
        with suppress(psutil.NoSuchProcess, OSError):
            command = " ".join(child.cmdline())
            name = re.search(r"(?<= serve )\w+$|(?<=\.)proposer", command)
            peak = re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{child.pid}/status").read_text())
            if name and peak:
                found.setdefault(name[0], (sum(child.cpu_times()[:2]), int(peak[1]) / 1e3))
    return found


def scale(work: Path) -> None:
    """The time and the memory of a study as its realisations grow in number. The budget is the default."""
    for count in (25, 100):
        path = study_file("dome-uncertainty", work)
        study = yaml.safe_load(path.read_text())
        study["uncertainty"]["realisations"] = count
        study["wells"] = study["wells"][:3]
        study["operation"]["report_days"] = 168
        study["cushion_gas"] = 1100e6
        path = path.with_name(f"{count}.yaml")
        path.write_text(yaml.safe_dump(study))
        services: dict[str, tuple[float, float]] = {}

        def watch(_: object, services: dict = services) -> None:
            services.update(usage())

        began = time.monotonic()
        shutil.rmtree(work / f"scale-{count}", ignore_errors=True)
        results = carry_out(
            wellfront.load_study(path), Folder(work / f"scale-{count}"), Options(workers=WORKERS), watch
        )
        print(f"{count} realisations: {results.simulations} simulations in {time.monotonic() - began:.0f} s")
        for name, (seconds, megabytes) in services.items():
            print(f"  {name}: {seconds:.0f} s of CPU, {megabytes:.0f} MB at most", flush=True)


def main(work: Path, parts: list[str]) -> None:
    for part in parts or PARTS:
        field, _, seeds = part.partition(":")
        if field == "scale":
            scale(work)
        elif field == "brute-force":
            decks = sorted(DOME.glob("realization-*/iter-0/DOME-*.DATA"))
            searched = search("dome", int(seeds or 1), work)
            ours = delivered_hypervolume(searched, work)
            print(f"dome, of the fully simulated designs: {delivered_hypervolume(searched, work, False):.1f}")
            theirs = delivered_hypervolume(brute_force(decks, study_file("dome", work), work), work)
            print(f"dome, delivered hypervolume: {ours:.1f}, brute force {theirs:.1f}: {ours / theirs:.0%}")
        else:
            picks(field, [int(seed) for seed in (seeds or "1,2,3").split(",")], work)


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2:])
