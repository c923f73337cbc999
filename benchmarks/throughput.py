"""10,000 evaluations on 64 worker slots with Flow left out: `python -m benchmarks.throughput`."""

import time

import psutil

from benchmarks import without_flow
from benchmarks.fields import ROOT
from wellfront import load_study
from wellfront.client.calls import packed_deck
from wellfront.v1 import optimizer_pb2 as pb
from wellfront.wire.messages import to_message

EVALUATIONS, WORKERS, SLOTS, STUDIES = 10_000, 4, 16, 8


def main() -> None:
    study = load_study(ROOT / "examples/dome/study.yaml")
    with without_flow.services(WORKERS, SLOTS) as (stack, client):
        request = pb.SubmitStudyRequest(
            model_id=client.upload(packed_deck(study.deck)), algorithm=pb.ALGORITHM_NSGA2, parallel=15
        )
        to_message(study.spec, request.spec)
        processes = {name: psutil.Process(process.pid) for name, process in stack.processes.items()}
        studies, samples = [], []
        while True:
            studies = list(client.stub.ListStudies(pb.ListStudiesRequest(page_size=1000)).studies)
            done, running = (
                sum(s.simulations for s in studies),
                sum(s.state == pb.STUDY_STATE_RUNNING for s in studies),
            )
            memory = {name: process.memory_info().rss / 1e6 for name, process in processes.items()}
            samples.append((done, time.monotonic(), sum(processes["optimizer"].cpu_times()[:2]), memory))
            if done >= EVALUATIONS and not running:
                break
            for n in range(STUDIES - running if done < EVALUATIONS else 0):
                request.seed = len(studies) + n
                client.submit(request)
            time.sleep(1)
        designs = [[d for d in client.designs(each.id) if d.job_id and not d.reused] for each in studies]
        assert all(each.state == pb.STUDY_STATE_DONE and not each.failed for each in studies)
        assert sum(len({d.job_id for d in own if d.HasField("capacity")}) for own in designs) == done
    early, late = (
        next(sample for sample in samples if sample[0] >= share * EVALUATIONS) for share in (0.2, 1)
    )
    count = late[0] - early[0]
    print(
        f"{done} evaluations in {len(studies)} studies on {WORKERS * SLOTS} "
        f"slots, none lost or recorded twice"
    )
    print(
        f"{count / (late[1] - early[1]):.0f} a second; "
        f"the optimizer spends {1000 * (late[2] - early[2]) / count:.1f} ms of CPU on each"
    )
    for name in processes:
        print(f"{name}: {early[3][name]:.0f} MB at 2,000 evaluations, {late[3][name]:.0f} MB at 10,000")


if __name__ == "__main__":
    main()
