"""What an earlier release stored must still open."""

import shutil
import sqlite3
from contextlib import closing

import pytest

import wellfront
from tests.support import ROOT, cli
from wellfront.optimizer.store import MIGRATIONS, Store


@pytest.mark.parametrize("version", range(1, len(MIGRATIONS) + 1))
def test_a_stored_run_opens_exports_and_extends(tmp_path, version):
    shutil.unpack_archive(ROOT / f"tests/data/format-{version}.zip", tmp_path)
    stored = wellfront.read_results(tmp_path / "out")
    cli("export", tmp_path / "out", "--design", stored.designs[1].id, "--to", tmp_path / "export")
    extended = wellfront.run(tmp_path / "study.yaml", tmp_path / "out", budget=stored.simulations + 1)
    assert extended.simulations == stored.simulations + 1
    assert [(d.id, d.capacity, d.wells) for d in extended.designs[: len(stored.designs)]] == [
        (d.id, d.capacity, d.wells) for d in stored.designs
    ]


def test_a_later_format_is_refused_and_left_alone(tmp_path):
    with closing(sqlite3.connect(tmp_path / "wellfront.db")) as database:
        database.execute("PRAGMA user_version = 99")
    before = (tmp_path / "wellfront.db").read_bytes()
    with pytest.raises(wellfront.InputError, match="format 99"):
        Store(tmp_path)
    assert (tmp_path / "wellfront.db").read_bytes() == before
