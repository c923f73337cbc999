"""The guided search against NSGA-II: `python -m benchmarks.search WORK [PART]...`."""

import statistics
import sys
from pathlib import Path

from benchmarks.fields import ROOT, field
from benchmarks.runs import Run, measure

SEEDS = (1, 2, 3)
# NSGA-II's hypervolume at 315 simulations in the reference implementation, then our targets at 15 and 40.
BARS = {"dome": (104, 250, 285), "wet": (123, 228, 240)}


def guided(name: str, budget: int, work: Path) -> list[Run]:
    return [measure(field(name, work), "guided", seed, budget, work) for seed in SEEDS]


def show(what: str, values: list[float], target: str) -> None:
    print(
        f"{what}: {statistics.median(values):.4g} of "
        f"{', '.join(f'{v:.4g}' for v in values)} (target {target})",
        flush=True,
    )


def fronts(work: Path) -> None:
    for name, (published, at_15, at_40) in BARS.items():
        runs = guided(name, 40, work)
        show(
            f"{name}, simulations to pass {published}",
            [run.simulations_to_pass(published) for run in runs],
            "≤ 8",
        )
        show(f"{name}, hypervolume at 15", [run.at(15) for run in runs], f"≥ {at_15}")
        show(f"{name}, hypervolume at 40", [run.at(40) for run in runs], f"≥ {at_40}")


def history(work: Path) -> None:
    published, runs = (
        measure(field("dome-history", work), "nsga2", 1, 315, work),
        guided("dome-history", 15, work),
    )
    print(
        f"dome-history, NSGA-II: {published.at(315):.1f} after {len(published.volumes)} "
        f"simulations, {published.seconds:.0f} s"
    )
    times = [run.seconds_to_pass(published.at(315)) for run in runs]
    show("dome-history, seconds to pass it", times, "none")
    show("dome-history, times shorter", [published.seconds / seconds for seconds in times], "≥ 15")
    show("dome-history, share of worker time in Flow", [run.share_in_flow() for run in runs], "≥ 0.9")


def reek(work: Path) -> None:
    for name in ("reek-enforced", "reek"):
        published, runs = measure(field(name, work), "nsga2", 1, 60, work).at(60), guided(name, 20, work)
        show(f"{name}, hypervolume at 20", [run.at(20) for run in runs], f"> {published:.1f}, NSGA-II at 60")
        show(f"{name}, simulations to pass it", [run.simulations_to_pass(published) for run in runs], "≤ 20")


def variations(work: Path) -> None:
    for name in ("tight", "turned", "pressure-limited"):
        published, ours = (
            measure(field(name, work), kind, 1, budget, work)
            for kind, budget in (("nsga2", 60), ("guided", 20))
        )
        print(
            f"{name}: guided {ours.at(8):.1f} at 8, {ours.at(15):.1f} at "
            f"15 and {ours.at(20):.1f} at 20; NSGA-II "
            f"{published.at(60):.1f} at 60, passed at {ours.simulations_to_pass(published.at(60))}",
            flush=True,
        )


def plot(work: Path) -> None:
    from matplotlib import pyplot

    figure, panels = pyplot.subplots(1, 2, figsize=(9, 3.4), layout="constrained", sharey=True)
    for panel, (name, (published, *_)) in zip(panels, BARS.items(), strict=True):
        curves = [
            (run, "guided, three seeds" * (not n), "#0f5fa8") for n, run in enumerate(guided(name, 40, work))
        ]
        nsga2 = measure(field(name, work), "nsga2", 1, 315, work)
        print(f"{name}, NSGA-II: {nsga2.at(315):.1f} after {len(nsga2.volumes)} simulations")
        curves.append((nsga2, "our NSGA-II", "#d9480f"))
        for run, label, colour in curves:
            panel.step(
                range(1, len(run.volumes) + 1), run.volumes, where="post", color=colour, label=label or None
            )
        panel.axhline(published, color="grey", linestyle=":", label="reference NSGA-II at 315")
        panel.set(title=name, xscale="log", xlabel="Simulations", ylim=(0, 330))
        panel.set_xticks([1, 3, 8, 15, 40, 100, 315], labels=["1", "3", "8", "15", "40", "100", "315"])
    panels[0].set_ylabel("Hypervolume")
    panels[0].legend(loc="center right", frameon=False)
    figure.savefig(ROOT / "docs/hypervolume.png", dpi=110)


if __name__ == "__main__":
    parts = {part.__name__: part for part in (fronts, history, reek, variations, plot)}
    for chosen in sys.argv[2:] or parts:
        parts[chosen](Path(sys.argv[1]))
