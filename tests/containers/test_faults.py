"""Each fault hits a study while a run of Flow is held. The results must be those without a fault."""

import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import httpx
import pytest

from tests.containers.deployment import ACK_WAIT, OURS
from tests.containers.engine import PATIENCE, docker, python, wait_for
from tests.containers.studies import Hold, Study
from wellfront.runtime.bus import RESULTS


@pytest.fixture
def submit(deployment, field, undisturbed):
    """Submits the study. The undisturbed one has run before, so no simulator is busy."""
    return lambda parallel=1: Study(deployment.client, field, parallel)


@pytest.fixture
def held(deployment, submit):
    """The study with its baseline recorded, and the run of its first design held."""
    hold = Hold(deployment.container("simulator"), passing=1)
    study = submit()
    hold.wait()
    assert (hold.job["design"], study.status().simulations) == ("d001", 1)
    return study, hold


def ends_undisturbed(study, undisturbed):
    assert study.results() == undisturbed
    study.delete()


@contextmanager
def paused(deployment, container):
    docker("pause", container.name)
    try:
        yield
    finally:
        docker("unpause", container.name)


@contextmanager
def cut_off(deployment, container):
    service = container.inspect()["Config"]["Labels"]["com.docker.compose.service"]
    docker("network", "disconnect", deployment.network, container.name)
    try:
        yield
    finally:
        docker("network", "connect", "--alias", service, deployment.network, container.name)


@contextmanager
def stopped(deployment, service):
    deployment.compose("stop", f"--timeout={PATIENCE}", service)
    assert deployment.container(service).inspect()["State"]["ExitCode"] != 137, "it had to be killed"
    yield
    deployment.compose("start", service)


def wait_until_draining(simulator):
    wait_for(f"{simulator.name} to drain", simulator.says_not_ready)


def test_simulators_scale_to_three_and_back_while_prometheus_watches(deployment, submit, undisturbed):
    baseline = Hold(deployment.container("simulator"))
    study = submit(parallel=3)
    baseline.wait()
    deployment.start(simulators=3)
    holds = [Hold(simulator) for simulator in deployment.containers("simulator")]
    baseline.release()
    assert len({hold.wait().job["design"] for hold in holds}) == 3

    wait_for("three busy simulators", lambda: deployment.metric("wellfront_workers_busy") == [1, 1, 1])
    wait_for("a waiting job", lambda: deployment.metric("wellfront_queue_depth") == [1])
    wait_for("every replica", lambda: deployment.metric("up") == [1] * (len(OURS) + 2))

    staying, *leaving = holds
    scaled_down = time.time()
    with ThreadPoolExecutor() as pool:
        scaling = pool.submit(deployment.start, simulators=1)
        for hold in leaving:
            wait_until_draining(hold.simulator)
            hold.release()
        scaling.result()
    assert deployment.containers("simulator") == [staying.simulator]
    staying.release()
    assert study.results() == undisturbed
    for hold in leaving:  # they finished their runs before they went
        assert study.design(hold.job["design"]).started < scaled_down
    study.delete()

    wait_for("an empty queue", lambda: deployment.metric("wellfront_queue_depth") == [0])
    wait_for("one idle simulator", lambda: deployment.metric("wellfront_workers_busy") == [0])


def test_a_simulator_is_killed(held, undisturbed):
    study, hold = held
    simulator = hold.simulator
    folder = simulator.run("readlink", f"/proc/{hold.flow}/cwd")
    restarts = simulator.inspect()["RestartCount"]
    simulator.attempt("sh", "-c", f"kill -KILL {hold.service_process()}")
    ends_undisturbed(study, undisturbed)
    assert simulator.inspect()["RestartCount"] == restarts + 1
    assert (len(hold.entries("job started")), len(hold.entries("job ended"))) == (2, 1)
    assert simulator.attempt("test", "-e", folder).returncode == 1


@pytest.mark.parametrize("victim", ["flow", "service"])
def test_a_simulator_runs_out_of_memory(held, undisturbed, victim):
    study, hold = held
    simulator, before = hold.simulator, time.time()
    restarts = simulator.inspect()["RestartCount"]
    simulator.attempt(*python("fill_memory.py", hold.flow if victim == "flow" else hold.service_process()))
    period = [f"--since={before}", f"--until={time.time() + 1}"]
    assert docker("events", *period, "--filter=event=oom", f"--filter=container={simulator.name}")
    ends_undisturbed(study, undisturbed)
    assert simulator.inspect()["RestartCount"] == restarts + (victim == "service")
    assert (len(hold.entries("job started")), len(hold.entries("job ended"))) == (2, 1)


@pytest.mark.parametrize("fault", [paused, cut_off])
def test_a_simulator_is_presumed_dead_and_comes_back(deployment, submit, undisturbed, fault):
    deployment.start(simulators=2)
    holds = [Hold(simulator) for simulator in deployment.containers("simulator")]
    study = submit()
    (first,) = wait_for("the baseline", lambda: [hold for hold in holds if hold.has_caught()])
    (second,) = (hold for hold in holds if hold is not first)
    with fault(deployment, first.simulator):
        assert second.wait().job["job"] == first.job["job"]  # so the ack wait has passed
        later = Hold(second.simulator)
        second.release()
        later.wait()
        recorded = study.design("baseline")
    first.release()

    # The other simulator is held, so only the one that came back can run the next design.
    wait_for("its next job", lambda: first.simulator.entries("job ended", study=study.id, design="d002"))
    assert first.entries("job ended")
    later.release()
    assert study.results() == undisturbed
    assert study.design("baseline").started == recorded.started  # the late result changed nothing
    study.delete()
    deployment.start(simulators=1)


def test_the_optimizer_is_cut_off(deployment, held, undisturbed):
    study, hold = held
    with cut_off(deployment, deployment.container("optimizer")):
        hold.release()
        wait_for("a result in NATS", lambda: deployment.messages_in(RESULTS))
        time.sleep(2 * ACK_WAIT)  # the length of the fault
        assert deployment.messages_in(RESULTS)
    ends_undisturbed(study, undisturbed)


def test_nats_is_restarted(deployment, held, undisturbed):
    study, hold = held
    with stopped(deployment, "nats"):
        hold.release()
        wait_for("a result that cannot be sent", lambda: hold.entries("the result waits"))
        wait_for("a failed health check", hold.simulator.says_not_ready)
    ends_undisturbed(study, undisturbed)


@pytest.mark.parametrize("service", ["trajectory", "gridmap"])
def test_a_service_that_the_search_calls_is_restarted(deployment, held, undisturbed, service):
    study, hold = held
    with stopped(deployment, service):
        hold.release()
        wait_for(f"the study to wait for {service}", lambda: service in study.status().message)
    ends_undisturbed(study, undisturbed)


def test_the_simulator_is_restarted(deployment, held, undisturbed):
    study, hold = held
    with ThreadPoolExecutor() as pool:
        restart = pool.submit(deployment.compose, "restart", "simulator")
        wait_until_draining(hold.simulator)
        hold.release()
        restart.result()
    ends_undisturbed(study, undisturbed)
    assert (len(hold.entries("job started")), len(hold.entries("job ended"))) == (1, 1)


def test_the_optimizer_is_restarted(deployment, held, undisturbed):
    study, hold = held
    with stopped(deployment, "optimizer"):
        hold.release()
        wait_for("a result in NATS", lambda: deployment.messages_in(RESULTS))
    ends_undisturbed(study, undisturbed)
    assert len(hold.entries("job started")) == 1


def test_the_gateway_is_restarted(deployment, held, undisturbed):
    study, hold = held
    with deployment.http("gateway") as gateway:
        with gateway.stream("GET", f"/v1/studies/{study.id}/watch") as watch:
            lines = watch.iter_lines()
            assert "STUDY_STATE_RUNNING" in next(lines)
            deployment.compose("restart", "gateway")
            with pytest.raises(httpx.TransportError):
                list(lines)
        wait_for("the gateway", deployment.container("gateway").is_ready)
        hold.release()
        assert "STUDY_STATE_DONE" in gateway.get(f"/v1/studies/{study.id}/watch").text
        listed = gateway.get(f"/v1/studies/{study.id}/designs").json()["designs"]
    assert [design["id"] for design in listed] == [design.id for design in undisturbed]
    ends_undisturbed(study, undisturbed)


def test_the_whole_stack_goes_down_and_up_on_its_volumes(deployment, held, undisturbed):
    study, hold = held
    optimizer = deployment.container("optimizer")
    went_down = time.time()
    with ThreadPoolExecutor() as pool:
        down = pool.submit(deployment.compose, "down")
        wait_for("the optimizer to go", lambda: optimizer not in deployment.containers())
        hold.release()
        down.result()
    assert not deployment.containers()
    deployment.start()
    assert study.results() == undisturbed
    assert study.design("d001").started < went_down  # that result was on the volume of NATS
    study.delete()
    deployment.wait_until_ready()
    assert deployment.metric(f"up @ {went_down}")
