"""How the optimizer scales, with Flow left out: `python -m benchmarks.scale [proposals] [designs]`."""

import os
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import numpy as np
import psutil
import yaml

from benchmarks import without_flow
from benchmarks.fields import ROOT
from wellfront import load_study
from wellfront.client.calls import Client, packed_deck
from wellfront.client.folder import Folder
from wellfront.client.running import Options, carry_out
from wellfront.model.status import StudyStatus
from wellfront.v1 import optimizer_pb2 as pb
from wellfront.wire.messages import to_message

DOME = ROOT / "examples/dome/study.yaml"
STUDIES = 8
WINDOW = 25  # s
SIZES = (1_000, 10_000)  # designs
SPAN = 1_000  # designs around each size, over which the cost is averaged


def proposals() -> None:
    """Eight guided studies of the dome, with every service on one core and on two."""
    study, cores = load_study(DOME), sorted(os.sched_getaffinity(0))
    with without_flow.services(1, STUDIES, PROPOSERS="2") as (_, client):
        request = pb.SubmitStudyRequest(model_id=client.upload(packed_deck(study.deck)), budget=1, parallel=1)
        to_message(study.spec, request.spec)
        asked = client.submit(request).id
        list(client.watch(asked))
        idle = _latencies(client, asked, 5)
        request.budget = 1000
        for request.seed in range(STUDIES):
            client.submit(request)
        while min(_simulations(client)) < 2:
            time.sleep(1)
        made, busy = {1: 0, 2: 0}, {1: [], 2: []}
        for count in (2, 1, 1, 2):  # in this order, the studies' growth weighs on both alike
            _confine(cores[:count])
            before = sum(_simulations(client))
            busy[count] += _latencies(client, asked, WINDOW)
            made[count] += sum(_simulations(client)) - before
    for count in (1, 2):
        print(f"{count} cores: {made[count] / (2 * WINDOW):.2f} proposals a second")
    print(f"two cores against one: {made[2] / made[1]:.2f} times")
    for name, seconds in {"idle": idle, "busy, 2 cores": busy[2], "busy, 1 core": busy[1]}.items():
        median, slow = 1000 * np.quantile(seconds, [0.5, 0.99])
        print(f"GetStudy, {name}: median {median:.1f} ms, 99th percentile {slow:.1f} ms")


def _simulations(client: Client) -> list[int]:
    return [study.simulations for study in client.stub.ListStudies(pb.ListStudiesRequest()).studies[1:]]


def _latencies(client: Client, study_id: str, seconds: float) -> list[float]:
    end, taken = time.monotonic() + seconds, []
    while (began := time.monotonic()) < end:
        client.study(study_id)
        taken.append(time.monotonic() - began)
        time.sleep(0.1)
    return taken


def _confine(cores: list[int]) -> None:
    for process in psutil.Process().children(recursive=True):
        with suppress(psutil.NoSuchProcess, ProcessLookupError):
            for thread in process.threads():
                os.sched_setaffinity(thread.id, cores)


def designs() -> None:
    """One NSGA-II study of two of the dome's wells, followed by a client that keeps results.json current."""
    with without_flow.services(1, 15, drift=1e4) as (stack, _), tempfile.TemporaryDirectory() as name:
        study = yaml.safe_load(DOME.read_text())
        study |= {"deck": str(DOME.with_name(study["deck"])), "wells": study["wells"][:2]}
        (path := Path(name) / "study.yaml").write_text(yaml.safe_dump(study))
        optimizer = psutil.Process(stack.processes["optimizer"].pid)
        samples = []

        def note(status: StudyStatus) -> None:
            count = status.feasible + status.rejected
            if not samples or count >= samples[-1][0] + 20:
                searches = sum(sum(child.cpu_times()[:2]) for child in optimizer.children())
                samples.append((count, sum(optimizer.cpu_times()[:2]), searches, time.process_time()))
            if count >= SIZES[-1] + SPAN // 2:
                raise StopIteration

        os.environ["WELLFRONT_TOKEN"] = stack.variables["TOKEN"]
        options = Options("nsga2", 2 * SIZES[-1], workers=15, server=stack.address("optimizer"))
        with suppress(StopIteration):
            carry_out(load_study(path), Folder(Path(name) / "out"), options, note)
    counts, *spent = np.array(samples).T
    assert counts[-1] > SIZES[-1], f"the study ended after {counts[-1]:.0f} designs"
    for who, seconds in zip(("optimizer", "search", "client"), spent, strict=True):
        ends = np.add.outer(SIZES, [-SPAN / 2, SPAN / 2])
        small, large = 1000 * np.diff(np.interp(ends, counts, seconds)).ravel() / SPAN
        print(f"{who}: {small:.1f} ms of CPU a design at {SIZES[0]:,}, {large:.1f} at {SIZES[1]:,}")


if __name__ == "__main__":
    for part in sys.argv[1:] or ["proposals", "designs"]:
        {"proposals": proposals, "designs": designs}[part]()
