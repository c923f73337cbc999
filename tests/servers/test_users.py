"""Every call and route against every role, and what one group can learn of another."""

import json
import time
from contextlib import closing
from types import SimpleNamespace

import grpc
import httpx
import pytest
from google.protobuf import json_format, message_factory

from tests.deck.forecasts import forecast_of
from tests.issuer import AUDIENCE, Issuer
from tests.support import DECK, answers, cli, edited, finish, request_for, until, write_field
from wellfront import read_results
from wellfront.base.errors import ConflictError, DeniedError, NotFoundError, TokenError
from wellfront.client.calls import Client, packed_deck
from wellfront.client.stack import Stack, private_settings
from wellfront.runtime import oidc
from wellfront.runtime.rpc import calling
from wellfront.v1 import drafting_pb2, gridmap_pb2, simulator_pb2, trajectory_pb2
from wellfront.v1 import optimizer_pb2 as pb
from wellfront.wire.messages import to_message

pytestmark = pytest.mark.slow

PROTOS = {
    "optimizer": (pb, drafting_pb2, simulator_pb2),
    "simulator": (simulator_pb2,),
    "gridmap": (gridmap_pb2,),
    "trajectory": (trajectory_pb2,),
}
METHODS = [
    (server, method)
    for server, protos in PROTOS.items()
    for proto in protos
    for service in proto.DESCRIPTOR.services_by_name.values()
    for method in service.methods
]
USERS = {  # role and group
    "roleless": ("nothing", "north"),
    "viewer": ("viewer", "north"),
    "colleague": ("engineer", "north"),
    "owner": ("engineer", "north"),
    "outsider": ("engineer", "süd"),
    "admin": ("admin", "süd"),
}
FOR_THE_OWNER = {"CancelStudy", "DeleteStudy", "CheckSensitivity", "DeleteModel"}
FOR_ENGINEERS = {
    "UploadModel",
    "GetGrid",
    "CheckStudy",
    "SubmitStudy",
    "Simulate",
    "InspectModel",
    "DraftStudy",
}
REFUSALS = ("UNAUTHENTICATED", "PERMISSION_DENIED", "NOT_FOUND")


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """An installation in which "owner" has finished a study."""
    issuer = Issuer()
    with closing(issuer), Stack(None, 2, {"OIDC_ISSUER": issuer.url, "OIDC_AUDIENCE": AUDIENCE}) as stack:
        stack.launch("gateway")
        tokens = {name: issuer.token(name, role, [group]) for name, (role, group) in USERS.items()}
        tokens |= {"static": stack.variables["TOKEN"], "stranger": "wrong"}
        clients = {
            name: Client(stack.address("optimizer"), private_settings(tokens[name])) for name in tokens
        }
        path = write_field(tmp_path_factory.mktemp("north"))
        request = request_for(clients["owner"], path, budget=2, algorithm_name="nsga2", idempotency_key="k")
        study = finish(clients["owner"], clients["owner"].submit(request).id)
        assert study.state == pb.STUDY_STATE_DONE, study.message
        until(lambda: answers(f"http://{stack.address('gateway')}/healthz"))
        yield SimpleNamespace(
            issuer=issuer,
            stack=stack,
            tokens=tokens,
            clients=clients,
            request=request,
            study=study,
            path=path,
        )


def ids_of(study):
    ids = {"study_id": study.id, "model_id": study.model_id, "design_id": "baseline"}
    return ids | {"grid_id": study.grid_id, "state_id": study.state_id, "file_ids": [study.grid_id]}


def expected(user, method, names_a_thing):
    if user == "stranger":
        return "UNAUTHENTICATED"
    if user == "roleless" or (user == "viewer" and method in FOR_ENGINEERS | FOR_THE_OWNER):
        return "PERMISSION_DENIED"
    if user == "outsider" and names_a_thing:
        return "NOT_FOUND"
    if user == "colleague" and method in FOR_THE_OWNER:
        return "PERMISSION_DENIED"
    return "allowed"


def is_tried(user, method):
    """Deletions that would succeed have a test of their own."""
    return method != "DeleteStudy" or expected(user, method, True) != "allowed"


def fields_for(method, ids):
    """The ids and little else: most calls that are allowed then end at once, for their input."""
    fields = {name: value for name, value in ids.items() if name in method.input_type.fields_by_name}
    return fields | ({"design_ids": ["baseline"]} if method.name == "CheckSensitivity" else {})


def call(site, user, server, method, fields):
    """The status's name and its details. Of a stream, only the start is awaited."""
    request = message_factory.GetMessageClass(method.input_type)(**fields).SerializeToString()
    path = f"/{method.containing_service.full_name}/{method.name}"
    metadata = [("authorization", f"Bearer {site.tokens[user]}")]
    with grpc.insecure_channel(site.stack.address(server), [("grpc.enable_http_proxy", 0)]) as channel:
        try:
            next(channel.stream_stream(path)(iter([request]), metadata=metadata), None)
        except grpc.RpcError as error:
            return error.code().name, error.details()
    return "OK", ""


def test_every_call_against_every_role(site):
    found, wanted = {}, {}
    for server, method in METHODS:
        fields = fields_for(method, ids_of(site.study))
        if method.name == "Simulate":
            fields["forecast"] = to_message(forecast_of(), simulator_pb2.Forecast())
        for user in filter(lambda user: is_tried(user, method.name), site.tokens):
            code, details = call(site, user, server, method, fields)
            assert code not in ("INTERNAL", "UNAVAILABLE", "UNIMPLEMENTED"), (method.name, details)
            found[server, method.name, user] = code if code in REFUSALS else "allowed"
            wanted[server, method.name, user] = expected(user, method.name, bool(fields))
    assert found == wanted


def test_every_route_against_every_role(site):
    ids, methods = ids_of(site.study), {method.name: method for _, method in METHODS}
    found, wanted = {}, {}
    with httpx.Client(
        base_url=f"http://{site.stack.address('gateway')}", timeout=200, trust_env=False
    ) as http:
        paths = http.get("/openapi.json").json()["paths"]
        routes = [
            (verb, path, route) for path in paths for verb, route in paths[path].items() if "/v1/" in path
        ]
        for verb, path, route in routes:
            name = route["operationId"]
            body = fields_for(methods[name], ids) if name in methods and "requestBody" in route else None
            if name == "Simulate":
                forecast = to_message(forecast_of(), simulator_pb2.Forecast())
                body["forecast"] = json_format.MessageToDict(forecast)
            for user in filter(lambda user: is_tried(user, name), site.tokens):
                headers = {"Authorization": f"Bearer {site.tokens[user]}"}
                response = http.request(verb, path.format(**ids), json=body, headers=headers)
                assert response.status_code < 500, response.text
                refusal = dict(zip((401, 403, 404), REFUSALS, strict=True)).get(response.status_code)
                found[name, user] = refusal or "allowed"
                wanted[name, user] = expected(user, name, "{" in path or bool(body))
    assert {"GetReport", "UploadModel", "MapPaths"} <= {name for name, _ in found}
    assert found == wanted


def test_what_another_group_has_reads_exactly_as_what_nobody_has(site):
    real = ids_of(site.study)
    for server, method in METHODS:
        fields = fields_for(method, real)
        if not fields.keys() & real.keys():
            continue
        text = json.dumps(fields)
        _, hidden = call(site, "outsider", server, method, fields)
        for name in (site.study.id, site.study.model_id, site.study.grid_id, site.study.state_id):
            text, hidden = text.replace(name, name[::-1]), hidden.replace(name, name[::-1])
        assert call(site, "outsider", server, method, json.loads(text)) == ("NOT_FOUND", hidden)


def listed(client):
    studies = client.stub.ListStudies(pb.ListStudiesRequest(page_size=1000)).studies
    models = client.stub.ListModels(pb.ListModelsRequest(page_size=1000)).model_ids
    return {*models, *(study.id for study in studies)}


def test_lists_hold_only_the_callers_groups(site):
    own = {site.study.id, site.study.model_id}
    for user in ("viewer", "colleague", "owner", "admin", "static"):
        assert own <= listed(site.clients[user])
    assert not own & listed(site.clients["outsider"])
    assert (site.study.owner, site.study.group) == ("owner", "north")


def test_a_key_resumes_a_study_only_within_its_group_and_only_its_owner_may_extend_it(site, tmp_path):
    assert site.clients["colleague"].submit(site.request).id == site.study.id
    larger = pb.SubmitStudyRequest.FromString(site.request.SerializeToString())
    larger.budget = 3
    with pytest.raises(DeniedError, match="belongs to owner"):
        site.clients["colleague"].submit(larger)
    outsider, path = site.clients["outsider"], write_field(tmp_path, edited(DECK, "TINY", "SOUTH"))
    other = outsider.submit(request_for(outsider, path, algorithm_name="given", idempotency_key="k"))
    assert (other.id != site.study.id, other.group) == (True, "süd")
    site.clients["admin"].delete(other.id)
    assert other.id not in listed(outsider)


def test_two_groups_with_the_same_deck_do_not_notice_each_other(site, tmp_path):
    owner, outsider = site.clients["owner"], site.clients["outsider"]
    path = write_field(tmp_path, edited(DECK, "TINY", "SHARED"))
    study = owner.submit(request_for(owner, path, algorithm_name="given"))
    model = pb.DeleteModelRequest(model_id=outsider.upload(packed_deck(path.with_name("TINY.DATA"))))
    assert model.model_id == study.model_id
    outsider.stub.DeleteModel(model)
    assert model.model_id in listed(owner) - listed(outsider)
    with pytest.raises(ConflictError, match=study.id), calling("optimizer"):
        owner.stub.DeleteModel(model)
    owner.delete(study.id)
    owner.stub.DeleteModel(model)
    assert model.model_id not in listed(site.clients["admin"])


def test_what_the_static_token_stores_is_for_admins_unless_it_names_a_group(site, tmp_path):
    model = packed_deck(write_field(tmp_path, edited(DECK, "TINY", "STATIC")).with_name("TINY.DATA"))
    model_id = site.clients["static"].upload(model)
    assert model_id in listed(site.clients["admin"]) - listed(site.clients["outsider"])
    settings = site.stack.client_settings.model_copy(update={"group": "süd"})
    Client(site.stack.address("optimizer"), settings).upload(model)
    assert model_id in listed(site.clients["outsider"]) - listed(site.clients["owner"])


def test_the_command_line_runs_with_a_token_file_and_a_group(site, tmp_path):
    (tmp_path / "token").write_text(site.issuer.token("both", "engineer", ["all", "north"]) + "\r\n")
    variables = {"WELLFRONT_TOKEN_FILE": str(tmp_path / "token")}
    command = (
        "run",
        site.path,
        "--out",
        tmp_path / "out",
        "--budget",
        1,
        "--server",
        site.stack.address("optimizer"),
    )
    assert "Yours are all, north" in cli(*command, env=variables, status=2).stderr
    cli(*command, env=variables | {"WELLFRONT_GROUP": "north"})
    assert read_results(tmp_path / "out").simulations == 1


def test_a_watch_ends_with_its_token_and_a_renewed_file_is_read(site, tmp_path):
    owner, file = site.clients["owner"], tmp_path / "token"
    study = owner.submit(
        request_for(owner, site.path, algorithm_name="nsga2", budget=5000, starts=100, parallel=1)
    )
    file.write_text(site.issuer.token(exp=int(time.time()) - oidc.LEEWAY + 5))
    viewer = Client(
        site.stack.address("optimizer"), private_settings("").model_copy(update={"token_file": file})
    )
    assert finish(viewer, study.id).state == pb.STUDY_STATE_RUNNING
    with pytest.raises(TokenError, match="expired"):
        viewer.study(study.id)
    file.write_text(site.issuer.token())
    assert viewer.study(study.id).study.id == study.id
    owner.delete(study.id)


def test_the_log_tells_who_did_what_and_holds_no_token(site):
    with pytest.raises(NotFoundError):
        site.clients["outsider"].study(site.study.id)
    text = (site.stack.logs / "optimizer.log").read_text()
    entries = [json.loads(line) for line in text.splitlines() if line.startswith("{")]
    calls = {(e.get("user"), e["call"], e.get("study"), e["outcome"]) for e in entries if "call" in e}
    assert ("owner", "SubmitStudy", site.study.id, "OK") in calls
    assert ("outsider", "GetStudy", site.study.id, "NOT_FOUND") in calls
    assert not any(site.tokens[user] in text for user in ("owner", "outsider", "static"))
