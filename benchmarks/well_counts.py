"""The search for the number of wells: `python -m benchmarks.well_counts WORK [PART]...`.

A part is `dome`, `wet`, one of those with `-alone` or `-nsga2`, or `enumeration`.
Finished runs are kept in WORK.
"""

import itertools
import sys
from pathlib import Path

import wellfront
from benchmarks.fields import changed, field
from benchmarks.runs import WORKERS
from wellfront.client.folder import Folder
from wellfront.client.running import Options, carry_out
from wellfront.evaluation.front import Point, hypervolume
from wellfront.model.status import GIVEN

PRICES = {"well": 2e6, "metre": 1500}
CUSHION_GAS = {"dome": 905e6, "wet": 455e6}  # six of the baseline's wells then pass verification
WHOLE_FRONT = Point(10.0, -100.0)  # a corner of hypervolume that leaves out no number of wells
SMALL = ("W1", "W2", "W4", "W6", "W8", "W9")


def priced(name: str, work: Path, label: str, change) -> Path:
    def edit(study: dict) -> None:
        study |= {"cost": PRICES, "cushion_gas": CUSHION_GAS[name]}
        change(study)

    return changed(field(name, work), work / "fields" / f"{name}-{label}", edit)


def run(study: Path, work: Path, algorithm: str, budget: int) -> wellfront.Results:
    out = work / f"{study.parent.name}-{algorithm}-{budget}"
    return wellfront.run(study, out, algorithm=algorithm, budget=budget, workers=WORKERS)


def all_optional(name: str, work: Path, algorithm: str = "guided", budget: int = 40) -> wellfront.Results:
    study = priced(name, work, "optional", lambda study: study["well_defaults"].update(optional=True))
    return run(study, work, algorithm, budget)


def whole_hypervolume(results: wellfront.Results) -> float:
    baseline = results.designs[0]
    points = [Point(design.cost, design.capacity) for design in results.front]
    return hypervolume(points, Point(baseline.cost, baseline.capacity), WHOLE_FRONT)


def describe(label: str, results: wellfront.Results) -> None:
    counts = sorted({len(design.wells) for design in results.front})
    failing = sum(design.status == "rejected" for design in results.designs)
    print(
        f"{label}: {results.simulations} simulations, {failing} failing verification; counts on the front "
        f"{counts}; hypervolume {results.hypervolume:.0f}, or {whole_hypervolume(results):.0f} in all",
        flush=True,
    )


def against_nsga2(name: str, work: Path) -> None:
    ours, theirs = all_optional(name, work), all_optional(name, work, "nsga2", 315)
    describe(f"{name}, nsga2", theirs)
    beaten = [any(a.cost <= b.cost and a.capacity >= b.capacity for a in ours.front) for b in theirs.front]
    print(f"{name}: guided matches or beats {sum(beaten)} of the {len(beaten)} designs on that front")


def with_only(name: str, design: wellfront.Design, work: Path) -> wellfront.Results:
    """A search of these wells alone. If their baseline fails verification, it starts from this design."""

    def keep(study: dict) -> None:
        study["wells"] = [well for well in study["wells"] if well["name"] in design.wells]

    def start_from_it(study: dict) -> None:
        keep(study)
        for well in study["wells"]:
            for key, value in design.wells[well["name"]].items():
                well[key] = (well.get(key) or study["well_defaults"][key]) | {"baseline": value}

    label = "-".join(design.wells)
    try:
        return run(priced(name, work, label, keep), work, "guided", 20)
    except wellfront.InputError:
        print("  (the next one starts from the design that it is compared with)")
        return run(priced(name, work, f"{label}-passing", start_from_it), work, "guided", 20)


def against_each_count_alone(name: str, work: Path) -> None:
    results = all_optional(name, work)
    by_id, counts = {d.id: d for d in results.designs}, {len(design.wells) for design in results.front}
    for row in results.by_well_count:
        if row["wells"] in counts:
            alone = max(design.capacity for design in with_only(name, by_id[row["design"]], work).front)
            print(
                f"{name}, {row['wells']} wells: {row['capacity'] / alone - 1:+.2%} against alone", flush=True
            )


def enumeration(work: Path) -> None:
    """Six wells of the dome with fixed paths, so that the 63 subsets are all the designs that there are."""

    def fixed(study: dict) -> None:
        study["wells"] = [well for well in study["wells"] if well["name"] in SMALL]
        study["cushion_gas"] = 1020e6
        for keys in (study["well_defaults"], *study["wells"]):
            keys |= {key: value["baseline"] for key, value in keys.items() if isinstance(value, dict)}
        study["well_defaults"]["optional"] = True

    study = priced("dome", work, "small", fixed)
    subsets = [wells for count in range(1, 6) for wells in itertools.combinations(SMALL, count)]
    given = {" ".join(wells): {name: {} for name in wells} for wells in subsets}
    options = Options(GIVEN, workers=WORKERS, given=given)
    every = carry_out(wellfront.load_study(study), Folder(work / "dome-small-every"), options)
    searched = run(study, work, "guided", 16)
    found = {row["wells"]: row["capacity"] for row in searched.by_well_count}
    for row in every.by_well_count:
        gap = found.get(row["wells"], 0) / row["capacity"] - 1
        print(
            f"{row['wells']} wells: {gap:+.2%} in {searched.simulations} simulations against the best subset"
        )


def main(work: Path, parts: list[str]) -> None:
    fields = [name + part for name in CUSHION_GAS for part in ("", "-alone", "-nsga2")]
    for part in parts or [*fields, "enumeration"]:
        name, _, against = part.partition("-")
        if name == "enumeration":
            enumeration(work)
        elif against:
            {"alone": against_each_count_alone, "nsga2": against_nsga2}[against](name, work)
        else:
            describe(f"{name}, guided", all_optional(name, work))


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2:])
