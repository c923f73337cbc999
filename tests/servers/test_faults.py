"""Real processes are killed, frozen and starved during a study. It must end as if nothing had happened."""

import os
import shutil
import signal
import subprocess
import sys
import urllib.request

import psutil
import pytest

from tests.support import finish, need, optimise, request_for, stand_in, state_of, tool, until, write_field
from wellfront.base.errors import UnavailableError
from wellfront.runtime.rpc import calling
from wellfront.v1 import design_pb2
from wellfront.v1 import optimizer_pb2 as pb

OPTIONS = {
    "algorithm": pb.ALGORITHM_NSGA2,
    "budget": 17,
    "seed": 2,
    "parallel": 2,
}  # into the second generation


def record(designs):
    return [
        (d.id, d.status, d.pareto, d.length, d.capacity, [dict(w.parameters) for w in d.wells])
        for d in designs
    ]


@pytest.fixture(scope="module")
def undisturbed(client, tmp_path_factory):
    return record(optimise(client, write_field(tmp_path_factory.mktemp("calm")), **OPTIONS)[1])


class Trial:
    """A study under way, whose next run of Flow can be held until the fault is in place."""

    def __init__(self, own_stack, tmp_path, fault="", **settings):
        self.gate, self.held, self.begun = (tmp_path / name for name in ("gate", "held", "begun"))
        hold = (
            f"grep -q COMPORD CASE.DATA && cksum CASE.DATA >> {self.begun}\n"
            f"if [ -e {self.gate} ]; then echo $$ >> {self.held}; while [ -e {self.gate} ]; "
            f"do sleep 0.05; done; fi"
        )
        flow = stand_in(tmp_path / "flow", f"{hold}\n{fault}")
        self.stack, self.client = own_stack(FLOW=flow, ACK_WAIT="2", RESUME="true", **settings)
        self.id = self.client.submit(request_for(self.client, write_field(tmp_path / "field"), **OPTIONS)).id
        until(lambda: self.status().simulations >= 3)
        self.gate.touch()
        until(lambda: self.held.exists() and len(self.held.read_text().split()) == 2)
        until(lambda: self.status().simulations == len(set(self.begun.read_text().splitlines())) - 2)

    def status(self):
        return state_of(self.client, self.id)

    def release(self):
        self.gate.unlink(missing_ok=True)

    def kill(self, name):
        os.kill(self.stack.processes[name].pid, signal.SIGKILL)
        self.stack.processes[name].wait()

    def ended(self):
        self.release()
        until(lambda: self.status().state > pb.STUDY_STATE_RUNNING, 200)
        study = finish(self.client, self.id)
        assert (study.state, study.simulations) == (pb.STUDY_STATE_DONE, 17), study.message
        until(lambda: not self.flows() and not list(self.stack.folder.rglob("run-*")))
        return self.client.designs(self.id)

    def flows(self):
        folder = str(self.stack.folder)
        return [
            p
            for p in psutil.process_iter(["cwd"])
            if (p.info["cwd"] or "").startswith(folder) and "/run-" in p.info["cwd"]
        ]


def test_a_worker_killed_outright(own_stack, tmp_path, undisturbed):
    trial = Trial(own_stack, tmp_path)
    assert trial.flows()
    trial.kill("simulator")
    until(lambda: not trial.flows())
    trial.stack.launch("simulator")
    assert record(trial.ended()) == undisturbed


def test_a_worker_frozen_until_presumed_dead_and_then_woken(own_stack, tmp_path, undisturbed):
    trial = Trial(own_stack, tmp_path)
    frozen = trial.stack.processes["simulator"]
    frozen.send_signal(signal.SIGSTOP)
    trial.release()
    trial.stack.launch("simulator-2")
    until(
        lambda: trial.status().simulations >= 16
    )  # a new generation, so the frozen jobs were done by the other
    frozen.send_signal(signal.SIGCONT)
    assert record(trial.ended()) == undisturbed


@pytest.mark.parametrize("drain", ["60", "0"], ids=["finishes", "hands back"])
def test_a_worker_told_to_stop(own_stack, tmp_path, undisturbed, drain):
    trial = Trial(own_stack, tmp_path, DRAIN_SECONDS=drain)
    before, worker = trial.status().simulations, trial.stack.processes["simulator"]
    worker.terminate()
    if drain == "60":
        with pytest.raises(subprocess.TimeoutExpired):
            worker.wait(3)  # longer than ack_wait
        trial.release()
    assert worker.wait(60) == 0
    until(lambda: trial.status().simulations == before + (2 if drain == "60" else 0))
    trial.stack.launch("simulator")
    assert record(trial.ended()) == undisturbed


@pytest.mark.parametrize("name", ["optimizer", "gridmap", "trajectory", "nats", "nats, wiped"])
def test_a_service_killed_and_started_again(own_stack, tmp_path, undisturbed, name):
    trial, service = Trial(own_stack, tmp_path), name.partition(",")[0]
    trial.kill(service)
    trial.release()
    if service in ("gridmap", "trajectory"):
        until(lambda: service in trial.status().message)
    else:
        until(lambda: not trial.flows())
    if "wiped" in name:  # with a new gridmap and worker, which must fetch the model anew
        shutil.rmtree(trial.stack.folder / "nats")
        for other in ("gridmap", "simulator"):
            trial.kill(other)
            trial.stack.launch(other)
    trial.stack.launch(service)
    assert record(trial.ended()) == undisturbed


def test_a_search_whose_process_is_killed(own_stack, tmp_path, undisturbed):
    trial = Trial(own_stack, tmp_path)
    children = psutil.Process(trial.stack.processes["optimizer"].pid).children()
    (proposer,) = (child for child in children if "proposer" in child.cmdline()[-1])
    proposer.kill()
    assert record(trial.ended()) == undisturbed
    assert "a search's process ended" in (trial.stack.logs / "optimizer.log").read_text()


def test_a_job_that_kills_every_worker_fails_alone(own_stack, tmp_path, undisturbed):
    poison = f"""if grep -q COMPORD CASE.DATA; then
      echo run >> {tmp_path}/count
      [ $(wc -l < {tmp_path}/count) = 16 ] && cp CASE.DATA {tmp_path}/poison
      cmp -s CASE.DATA {tmp_path}/poison && kill -9 $PPID && sleep 600
    fi"""
    stack, client = own_stack(1, FLOW=stand_in(tmp_path / "flow", poison), ACK_WAIT="2")
    study, deaths = client.submit(request_for(client, write_field(tmp_path), **OPTIONS)), []

    def over():
        if stack.processes["simulator"].poll() is not None:
            deaths.append(stack.launch("simulator"))
        return client.study(study.id).study.state != pb.STUDY_STATE_RUNNING

    until(over, 200)
    designs = client.designs(study.id)
    assert [d.cause for d in designs if d.status == design_pb2.DESIGN_STATUS_FAILED] == ["lost"]
    assert len(deaths) == 3
    assert [row[3] for row in record(designs)] == [row[3] for row in undisturbed]
    until(lambda: not list(stack.folder.rglob("run-*")))


def fill(disk):
    with pytest.raises(OSError, match="No space"), (disk / "ballast").open("wb", buffering=0) as file:
        while True:
            file.write(bytes(4096))


@pytest.fixture
def small_disk(tmp_path):
    disk = tmp_path / "disk"
    disk.mkdir()
    mounted = subprocess.run(
        [tool("mount"), "-t", "tmpfs", "-o", "size=48m", "none", disk], capture_output=True
    )
    need(mounted.returncode == 0, "the right to mount a small file system")
    yield disk
    subprocess.run(["umount", "--lazy", disk], check=True)


@pytest.mark.parametrize("setting", ["DATA_DIR", "SCRATCH_DIR"])
def test_a_full_disk(small_disk, own_stack, tmp_path, undisturbed, setting):
    trial = Trial(own_stack, tmp_path, **{setting: str(small_disk)})
    fill(small_disk)
    trial.release()
    log, words = (
        ("optimizer", "cannot write its record") if setting == "DATA_DIR" else ("simulator", "handed back")
    )
    until(lambda: words in (trial.stack.logs / f"{log}.log").read_text())
    until(lambda: "disk" in trial.status().message)
    (small_disk / "ballast").unlink()
    assert record(trial.ended()) == undisturbed
    assert not list(small_disk.rglob("run-*"))


def test_a_second_optimizer_on_the_same_data_is_refused(own_stack, tmp_path, undisturbed):
    trial = Trial(own_stack, tmp_path)
    environment = trial.stack.environment("optimizer")
    second = subprocess.run(
        [sys.executable, "-m", "wellfront", "serve", "optimizer"],
        env=environment,
        capture_output=True,
        text=True,
    )
    assert second.returncode == 2
    assert "another optimizer is using this data" in second.stderr
    assert record(trial.ended()) == undisturbed


def test_cancelling_a_study_ends_its_runs_and_empties_the_queue(own_stack, tmp_path):
    trial = Trial(own_stack, tmp_path)

    def metrics():
        return (
            urllib.request.urlopen(f"http://127.0.0.1:{trial.stack.metrics_ports['optimizer']}")
            .read()
            .decode()
        )

    until(lambda: "wellfront_queue_depth 1.0" in metrics())
    trial.client.stub.CancelStudy(pb.CancelStudyRequest(study_id=trial.id))
    until(lambda: not trial.flows() and "wellfront_queue_depth 0.0" in metrics())


def test_a_study_deleted_while_nats_is_down_stops_when_it_is_back(own_stack, tmp_path):
    trial = Trial(own_stack, tmp_path)
    trial.kill("nats")
    trial.client.delete(trial.id)
    trial.stack.launch("nats")
    until(lambda: not trial.flows())


def test_a_study_that_waits_for_its_disk_can_be_cancelled(small_disk, own_stack, tmp_path):
    trial = Trial(own_stack, tmp_path, DATA_DIR=str(small_disk))
    fill(small_disk)
    with pytest.raises(UnavailableError, match="disk is full"), calling("optimizer"):
        trial.client.stub.CancelStudy(pb.CancelStudyRequest(study_id=trial.id))
    assert not trial.flows()
    (small_disk / "ballast").unlink()
    assert finish(trial.client, trial.id).state == pb.STUDY_STATE_CANCELLED
