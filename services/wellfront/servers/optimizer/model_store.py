"""The record of models, and of who has uploaded each. Equal content is stored once for all groups."""

import json
from typing import NamedTuple

from wellfront.model.users import Caller, Owner
from wellfront.servers.optimizer.database import Database, unknown_model

# A condition on a table with the column `owner_group`. `seen_by` gives its two values.
VISIBLE = "(? OR owner_group IN (SELECT value FROM json_each(?)))"


def seen_by(caller: Caller) -> tuple[bool, str]:
    """The values for `VISIBLE`."""
    return caller.is_admin, json.dumps(caller.groups)


class Upload(NamedTuple):
    """One user's claim to a model, which lets their group see it."""

    owner: Owner
    temporary: bool  # it was only ever uploaded for a call or a study


class ModelStore(Database):
    """A model lasts as long as one of its uploads."""

    def add_model(self, data: bytes, upload: Upload) -> str:
        """Gives its id."""
        with self.transaction():
            name = self._add_file(data)
            self._run("INSERT OR IGNORE INTO models VALUES (?)", name)
            self.add_upload(name, upload)
        return name

    def add_upload(self, model_id: str, upload: Upload) -> None:
        """An owner's upload stays temporary only while each repeat of it is."""
        self._run(
            "INSERT INTO uploads (model, owner, owner_group, temporary) VALUES (?, ?, ?, ?) "
            "ON CONFLICT (model, owner, owner_group) "
            "DO UPDATE SET temporary = temporary AND excluded.temporary",
            model_id,
            upload.owner.user,
            upload.owner.group,
            upload.temporary,
        )

    def uploads(self, model_id: str) -> list[Upload]:
        """Those of every group, oldest first."""
        rows = self._run(
            "SELECT owner, owner_group, temporary FROM uploads WHERE model = ? ORDER BY number", model_id
        )
        return [Upload(Owner(user, group), bool(temporary)) for user, group, temporary in rows]

    def remove_upload(self, model_id: str, owner: Owner) -> None:
        """With its last upload the model goes, and its jobs with it."""
        with self.transaction():
            self._run(
                "DELETE FROM uploads WHERE model = ? AND owner = ? AND owner_group = ?",
                model_id,
                owner.user,
                owner.group,
            )
            if not self.uploads(model_id):
                self._run("DELETE FROM models WHERE id = ?", model_id)

    def require_model(self, model_id: str) -> None:
        """Raise NotFoundError unless the model is stored."""
        if not self._run("SELECT 1 FROM models WHERE id = ?", model_id):
            raise unknown_model(model_id)

    def models(self, caller: Caller, after: int, count: int) -> list[tuple[int, str]]:
        """The ids of those that the caller sees. Their order does not tell of other groups' uploads."""
        return self._run(
            f"SELECT min(number) AS first, model FROM uploads WHERE {VISIBLE} "
            "GROUP BY model HAVING first > ? ORDER BY first LIMIT ?",
            *seen_by(caller),
            after,
            count,
        )

    def sees_model(self, caller: Caller, model_id: str) -> bool:
        """Whether it is stored, and one of the caller's groups has uploaded it."""
        return any(caller.sees(upload.owner.group) for upload in self.uploads(model_id))

    def sees_file(self, caller: Caller, name: str) -> bool:
        """Whether a grid or a state was made from a model that the caller sees."""
        models = self._values("SELECT DISTINCT model FROM jobs WHERE file = ?", name)
        return any(self.sees_model(caller, model_id) for model_id in models)

    def remove_unused_files(self) -> list[str]:
        """Gives the names of those removed."""
        with self.transaction():
            return self._keep_only_files(
                set(self._values("SELECT id FROM models UNION SELECT file FROM jobs"))
            )
