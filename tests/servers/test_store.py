"""The optimizer's record, and who may remove a model from it."""

import json
import shutil
import sqlite3
from contextlib import closing

import pytest

import wellfront
from tests.support import DECK, ROOT, edited, request_for, write_field
from wellfront.base.errors import NotFoundError
from wellfront.client.calls import packed_deck
from wellfront.model.users import STATIC_TOKEN, Caller, Role
from wellfront.servers.optimizer.store import Store
from wellfront.v1 import optimizer_pb2 as pb
from wellfront.v1.study_pb2 import StudySpec
from wellfront.wire.messages import to_message


def test_a_later_format_is_refused_and_left_alone(tmp_path):
    with closing(sqlite3.connect(tmp_path / "wellfront.db")) as database:
        database.execute("PRAGMA user_version = 99")
    before = (tmp_path / "wellfront.db").read_bytes()
    with pytest.raises(wellfront.InputError, match="format 99"):
        Store(tmp_path)
    assert (tmp_path / "wellfront.db").read_bytes() == before


def test_what_release_1_stored_belongs_to_the_static_token(tmp_path):
    shutil.unpack_archive(ROOT / "tests/data/format-1.zip", tmp_path)
    link = json.loads((tmp_path / "out/.wellfront/link.json").read_text())
    store = Store(tmp_path / "out/.wellfront")
    ((_, status),) = store.statuses(STATIC_TOKEN)
    assert (status.id, status.owner) == (store.study_with_key("", link["key"]), "")
    assert [name for _, name in store.models(STATIC_TOKEN, -1, 10)] == [status.model_id]
    assert store.changed_designs(status.id, 0, 100) == [
        (number + 1, design) for number, design in store.design_messages(status.id, -1, 100)
    ]
    engineer = Caller("u", Role.ENGINEER, ("north",))
    assert store.statuses(engineer) == store.models(engineer, -1, 10) == []
    assert not store.sees_file(engineer, status.grid_id)


def test_a_client_fetches_each_change_of_a_design_once(client, tiny):
    study = client.submit(request_for(client, tiny, algorithm=pb.ALGORITHM_NSGA2, budget=4))
    fetched, revision = [], 0
    for _ in client.watch(study.id):
        changed, revision = client.changed_designs(study.id, revision, detail=False)
        fetched += changed
    latest = {design.id: design for design in fetched}
    assert {d.id: d.capacity for d in client.designs(study.id)} == {n: d.capacity for n, d in latest.items()}
    assert len(fetched) <= 3 * len(latest)  # proposed, simulated and confirmed
    assert client.changed_designs(study.id, revision, detail=False) == ([], revision)


def test_a_model_that_another_client_removes_meanwhile_is_uploaded_again(client, tmp_path):
    path = write_field(tmp_path, edited(DECK, "TINY", "REMOVED"))
    spec, uploads = to_message(wellfront.load_study(path).spec, StudySpec()), []

    def check(model_id):
        uploads.append(model_id)
        if len(uploads) == 1:
            client.discard(model_id)
        return client.check(pb.CheckStudyRequest(model_id=model_id, spec=spec))

    found = client.with_model(packed_deck(path.with_name("TINY.DATA")), check)
    assert (len(uploads), found.problems, len(found.baseline.wells)) == (2, [], 2)
    with pytest.raises(NotFoundError):
        check(uploads[0])


@pytest.mark.parametrize("kept_first", [True, False])
def test_a_check_leaves_an_identical_model_that_someone_else_uploaded(client, tmp_path, kept_first):
    model = packed_deck(write_field(tmp_path, edited(DECK, "TINY", f"{kept_first}")).with_name("TINY.DATA"))
    if kept_first:
        client.upload(model)
    model_id = client.with_model(model, lambda name: name if kept_first else client.upload(model))
    assert model_id in client.stub.ListModels(pb.ListModelsRequest(page_size=1000)).model_ids
