import os
from contextlib import closing

import pytest
from hypothesis import HealthCheck, settings

from tests.support import answers, until, write_field
from wellfront.client.calls import Client
from wellfront.client.stack import Stack

os.environ.setdefault("GRPC_ENABLE_FORK_SUPPORT", "0")
os.environ.setdefault("GRPC_VERBOSITY", "NONE")
settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    max_examples=60,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


collect_ignore = ["containers"]  # `make test-containers` names them

# What `make test-long` runs in place of `make test`: whole studies, faults, deployments and large decks.
LONG = (
    "cli/test_cli.py",
    "deck/test_public_decks.py",
    "deploy/",
    "servers/test_drilling.py",
    "servers/test_faults.py",
    "servers/test_searching.py",
    "servers/test_setup_faults.py",
    "servers/test_users.py",
    "servers/test_well_counts.py",
    "test_promises.py",
    "docs/test_manual.py::test_the_first_study",
    "deck/test_capacity.py::test_the_examples_give_the_reference_capacity[dome-history",
    "servers/test_confirmation.py::test_the_hydrogen_store",
    "servers/test_pressure_limits.py::test_reek",
)


def pytest_collection_modifyitems(items):
    """A test that starts the services is slow, whether or not it says so."""
    for item in items:
        if item.nodeid.removeprefix("tests/").startswith(LONG):
            item.add_marker(pytest.mark.long)
            item.add_marker(pytest.mark.slow)
        if {"stack", "own_stack"} & set(item.fixturenames):
            item.add_marker(pytest.mark.slow)


@pytest.fixture(scope="session")
def stack():
    with Stack(None, 2, {"MAX_UPLOAD_MB": "8", "MAX_UNPACKED_MB": "32"}) as running:
        yield running


@pytest.fixture(scope="session")
def client(stack):
    with closing(Client(stack.address("optimizer"), stack.client_settings)) as connected:
        yield connected


@pytest.fixture
def own_stack():
    """Starts a stack that the test may break, and that restarts nothing by itself."""
    started = []

    def start(slots=2, data=None, **overrides):
        started.append(stack := Stack(data, slots, overrides))
        stack.start(supervised=False)
        return stack, Client(stack.address("optimizer"), stack.client_settings)

    yield start
    for stack in started:
        stack.close()


@pytest.fixture
def tiny(tmp_path):
    return write_field(tmp_path / "field")


@pytest.fixture(scope="session")
def gateway(stack):
    """The gateway's address."""
    stack.launch("gateway")
    url = f"http://{stack.address('gateway')}"
    until(lambda: answers(f"{url}/healthz"))
    return url
