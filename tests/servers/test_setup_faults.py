"""A wrong installation is told at once and fails readiness, and a study says what it waits for."""

from contextlib import closing

import httpx
import pytest
from grpc_health.v1 import health_pb2, health_pb2_grpc

from tests.deck.forecasts import forecast_of
from tests.support import finish, request_for, state_of, until
from wellfront.base.errors import UnavailableError
from wellfront.client.stack import nats_server
from wellfront.runtime.rpc import channel
from wellfront.v1 import optimizer_pb2 as pb
from wellfront.v1.simulator_pb2 import SimulateRequest
from wellfront.v1.simulator_pb2_grpc import SimulatorServiceStub
from wellfront.wire.messages import to_message

NEED_NATS = ("optimizer", "gridmap", "simulator")


def is_ready(stack, service):
    with closing(channel(stack.address(service), stack.client_settings)) as connected:
        question = health_pb2.HealthCheckRequest(service="readiness")
        answer = health_pb2_grpc.HealthStub(connected).Check(question, wait_for_ready=True, timeout=90)
    return answer.status == health_pb2.HealthCheckResponse.SERVING


def restart(stack, name):
    stack.janitor.end(stack.processes[name])
    stack.launch(name)


def restart_nats_with(stack, old, new):
    stack.janitor.end(stack.processes["nats"])
    config = stack.folder / "other.conf"
    config.write_text((stack.folder / "nats.conf").read_text().replace(old, new).replace('"nats"', '"other"'))
    with (stack.logs / "nats.log").open("ab") as log:
        stack.processes["nats"] = stack.janitor.start(
            [nats_server(), "-c", str(config)], log, {}, stack.folder
        )


def metrics(stack, service):
    return httpx.get(f"http://127.0.0.1:{stack.metrics_ports[service]}", trust_env=False).text


def test_faults_of_nats_are_told_and_the_study_goes_on_once_they_are_mended(own_stack, tiny):
    stack, client = own_stack(OBJECT_STORE_MB="4096")
    restart_nats_with(stack, "1TB", "100MB")
    until(lambda: not is_ready(stack, "optimizer") and not is_ready(stack, "simulator"))
    study = client.submit(request_for(client, tiny, algorithm=pb.ALGORITHM_GIVEN))
    until(lambda: state_of(client, study.id).stage == pb.STAGE_WAITING)
    assert "(error 10047). Lower WELLFRONT_OBJECT_STORE_MB" in state_of(client, study.id).message
    with pytest.raises(UnavailableError, match="max_file_store"):
        client.check(request_for(client, tiny, pb.CheckStudyRequest))
    errors = [line for line in (stack.logs / "optimizer.log").read_text().splitlines() if '"error"' in line]
    assert ["10047" in line for line in errors] == [True]

    restart_nats_with(stack, stack.variables["NATS_PASSWORD"], "another")
    until(lambda: "WELLFRONT_NATS_PASSWORD" in state_of(client, study.id).message)
    until(lambda: not any(is_ready(stack, service) for service in NEED_NATS))

    restart(stack, "nats")
    assert finish(client, study.id).state == pb.STUDY_STATE_DONE
    until(lambda: all(is_ready(stack, service) for service in NEED_NATS))


def test_an_optimizer_whose_token_another_service_refuses_is_not_ready(own_stack):
    stack, _ = own_stack()
    token, stack.variables["TOKEN"] = stack.variables["TOKEN"], "another"
    restart(stack, "optimizer")
    until(lambda: "trajectory service refused the token" in (stack.logs / "optimizer.log").read_text())
    until(lambda: not is_ready(stack, "optimizer"))
    assert token not in (stack.logs / "optimizer.log").read_text()


def test_without_simulators_a_study_says_so_and_a_single_call_waits_in_the_queue(own_stack, tiny):
    stack, client = own_stack()
    assert 'wellfront_simulation_seconds_count{task="forecast"} 0.0' in metrics(stack, "simulator")
    assert 'wellfront_designs_total{cause="crash",status="failed"} 0.0' in metrics(stack, "optimizer")
    assert 'wellfront_rpc_seconds_count{code="INTERNAL",method="MapPaths"} 0.0' in metrics(stack, "gridmap")
    stack.janitor.end(stack.processes["simulator"])
    request = request_for(client, tiny, algorithm=pb.ALGORITHM_GIVEN)
    single = SimulateRequest(model_id=request.model_id)
    to_message(forecast_of(), single.forecast)
    with closing(channel(stack.address("optimizer"), stack.client_settings)) as connected:
        answer = SimulatorServiceStub(connected).Simulate.future(single)
        until(lambda: "wellfront_queue_depth 1.0" in metrics(stack, "optimizer"))
        study = client.submit(request)
        until(lambda: "waiting: no simulator is taking jobs" in state_of(client, study.id).message)
        assert "wellfront_studies_waiting 1.0" in metrics(stack, "optimizer")
        stack.launch("simulator")
        assert answer.result().outcome.measured_gas > 0
    assert finish(client, study.id).state == pb.STUDY_STATE_DONE
