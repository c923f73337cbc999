"""One build and one deployment serve all tests. Each test leaves it with one simulator and no study."""

import secrets
import signal
from contextlib import closing

import pytest

from tests.containers.deployment import Deployment
from tests.containers.engine import require_engine
from tests.containers.images import Images
from tests.containers.issuer import ContainerIssuer
from tests.containers.studies import Study
from tests.support import ROOT, write_field


@pytest.fixture(scope="session")
def images(tmp_path_factory):
    """The base images, and Wellfront's as Compose builds it."""
    require_engine()
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that the fixtures still clean up
    made = Images(f"wellfront-test-{secrets.token_hex(4)}", tmp_path_factory.mktemp("images"))
    try:
        made.make_bases(ROOT)
        with closing(Deployment(made, tmp_path_factory.mktemp("build"))) as builder:
            builder.build(BASE=made.name("python"), BUILD_BASE=made.name("build"))
        yield made
    finally:
        made.remove()


@pytest.fixture(scope="session")
def issuer(tmp_path_factory):
    with closing(ContainerIssuer(tmp_path_factory.mktemp("issuer"))) as made:
        yield made


@pytest.fixture(scope="session")
def deployment(images, issuer, tmp_path_factory):
    folder = tmp_path_factory.mktemp("compose")
    with closing(Deployment(images, folder, settings=issuer.settings)) as deployed:
        deployed.start()
        deployed.wait_until_ready()
        yield deployed


@pytest.fixture(scope="session")
def field(tmp_path_factory):
    return write_field(tmp_path_factory.mktemp("field"))


@pytest.fixture(scope="session")
def undisturbed(deployment, field):
    """The results that every study must give."""
    study = Study(deployment.client, field)
    results = study.results()
    study.delete()
    assert len({design.capacity for design in results}) > 2
    return results


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    """A failure shows the end of each container's log."""
    report = yield
    if report.failed and (deployed := item.funcargs.get("deployment")):
        for container in deployed.containers():
            report.sections.append((container.name, container.log()[-2000:]))
    return report
