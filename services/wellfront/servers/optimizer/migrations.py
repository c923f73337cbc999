"""The database's formats. Format n is reached by the first n scripts.

A released script never changes; add one. The BLOB columns hold protobuf messages, whose compatibility
`buf breaking` guards.
"""

import sqlite3
from pathlib import Path

from wellfront.base.errors import InputError
from wellfront.evaluation.cautions import may_be_picked
from wellfront.model.design import Evaluation
from wellfront.v1 import design_pb2
from wellfront.wire.records import evaluation_from

MIGRATIONS = (
    """
    CREATE TABLE models (id TEXT PRIMARY KEY);
    CREATE TABLE studies (
        number INTEGER PRIMARY KEY AUTOINCREMENT, id TEXT NOT NULL UNIQUE, key TEXT UNIQUE,
        model TEXT NOT NULL REFERENCES models, request BLOB NOT NULL, status BLOB NOT NULL);
    CREATE TABLE designs (
        study TEXT NOT NULL REFERENCES studies (id) ON DELETE CASCADE, number INTEGER NOT NULL,
        id TEXT NOT NULL, status INTEGER NOT NULL, length REAL NOT NULL, capacity REAL, design BLOB NOT NULL,
        PRIMARY KEY (study, number), UNIQUE (study, id));
    CREATE TABLE jobs (
        id TEXT PRIMARY KEY, study TEXT REFERENCES studies (id) ON DELETE CASCADE,
        model TEXT NOT NULL REFERENCES models ON DELETE CASCADE,
        job BLOB NOT NULL, result BLOB, failed INTEGER NOT NULL DEFAULT 0, file TEXT);
    CREATE INDEX jobs_by_study ON jobs (study);
    CREATE TABLE sensitivities (
        study TEXT NOT NULL REFERENCES studies (id) ON DELETE CASCADE, design TEXT NOT NULL,
        sensitivity BLOB NOT NULL, PRIMARY KEY (study, design));
    """,
    """
    ALTER TABLE models ADD COLUMN temporary INTEGER NOT NULL DEFAULT 0;
    ALTER TABLE designs RENAME COLUMN length TO cost;
    ALTER TABLE designs RENAME COLUMN capacity TO benefit;
    ALTER TABLE designs ADD COLUMN may_be_picked INTEGER NOT NULL DEFAULT 0;
    UPDATE designs SET may_be_picked = may_be_picked(design);
    CREATE TABLE simulations (
        study TEXT NOT NULL REFERENCES studies (id) ON DELETE CASCADE, design TEXT NOT NULL,
        realisation TEXT NOT NULL, job TEXT NOT NULL, confirms INTEGER NOT NULL,
        PRIMARY KEY (study, design, realisation, job));
    INSERT INTO simulations SELECT study, id, '', job_of(design), 0 FROM designs WHERE job_of(design) != ''
        ORDER BY study, number;
    """,
    # What was stored before there were users belongs to the static token, whose user and group are "".
    # The old `key` had to be unique among all groups. SQLite cannot drop such a column, so it stays empty.
    """
    CREATE TABLE uploads (
        number INTEGER PRIMARY KEY AUTOINCREMENT, model TEXT NOT NULL REFERENCES models ON DELETE CASCADE,
        owner TEXT NOT NULL, owner_group TEXT NOT NULL, temporary INTEGER NOT NULL,
        UNIQUE (model, owner, owner_group));
    INSERT INTO uploads SELECT rowid, id, '', '', temporary FROM models;
    ALTER TABLE models DROP COLUMN temporary;
    ALTER TABLE studies ADD COLUMN owner_group TEXT NOT NULL DEFAULT '';
    ALTER TABLE studies ADD COLUMN group_key TEXT;
    UPDATE studies SET group_key = key, key = NULL;
    CREATE UNIQUE INDEX studies_by_key ON studies (owner_group, group_key);
    CREATE INDEX jobs_by_file ON jobs (file) WHERE file IS NOT NULL;
    ALTER TABLE designs ADD COLUMN revision INTEGER NOT NULL DEFAULT 0;
    UPDATE designs SET revision = number + 1;
    CREATE INDEX designs_by_revision ON designs (study, revision);
    """,
)


def migrate(database: sqlite3.Connection, folder: Path) -> None:
    """Bring a database to the latest format. Each step is stored whole, or not at all."""
    version = database.execute("PRAGMA user_version").fetchone()[0]
    if version > len(MIGRATIONS):
        raise InputError(
            f"{folder}: a later Wellfront wrote this data (format {version}). Upgrade to open it."
        )
    for pragma in ("journal_mode = WAL", "synchronous = FULL", "foreign_keys = ON", "secure_delete = ON"):
        database.execute(f"PRAGMA {pragma}")
    database.create_function("job_of", 1, lambda blob: _design(blob).job_id)
    database.create_function("may_be_picked", 1, lambda blob: may_be_picked(_design(blob)))
    for number, script in enumerate(MIGRATIONS[version:], version + 1):
        database.executescript(f"BEGIN; {script} PRAGMA user_version = {number}; COMMIT;")


def _design(blob: bytes) -> Evaluation:
    return evaluation_from(design_pb2.Design.FromString(blob))
