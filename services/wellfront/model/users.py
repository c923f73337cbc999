"""Who makes a call, what their role allows, and whom things belong to."""

import math
from dataclasses import dataclass
from enum import IntEnum

from wellfront.base.errors import DeniedError, InputError


class Role(IntEnum):
    """Each may do all that those before it may."""

    NONE = 0
    VIEWER = 1
    ENGINEER = 2
    ADMIN = 3

    @property
    def claimed_as(self) -> str:
        """Its name in a token. The prefix keeps another application's "admin" from being ours."""
        return f"wellfront-{self.name.lower()}"


@dataclass(frozen=True)
class Owner:
    """Whom a model or a study belongs to. The default is the static token, whose things only admins see."""

    user: str = ""
    group: str = ""


@dataclass(frozen=True)
class Caller:
    """`user` is the subject of an OIDC token, or "" for the static token."""

    user: str
    role: Role
    groups: tuple[str, ...] = ()
    chosen_group: str = ""  # the one that the call names, if any
    expires: float = math.inf  # seconds since 1970

    @property
    def is_admin(self) -> bool:
        """Whether the caller sees and may change everything."""
        return self.role == Role.ADMIN

    def sees(self, group: str) -> bool:
        """Whether the caller may read what belongs to a group."""
        return self.is_admin or group in self.groups

    def as_owner(self) -> Owner:
        """The owner of what this call stores. Among several groups none is guessed: one may be everybody."""
        if self.chosen_group and not self.sees(self.chosen_group):
            raise DeniedError(f"group: your token has no group {self.chosen_group[:70]!r}. {self._choices()}")
        if self.chosen_group:
            return Owner(self.user, self.chosen_group)
        if len(self.groups) == 1:
            return Owner(self.user, self.groups[0])
        if self.is_admin:
            return Owner(self.user)
        if not self.groups:
            raise DeniedError(f"group: models and studies belong to a group. {self._choices()}")
        raise InputError(
            "group: say which of your groups may see this, with WELLFRONT_GROUP or the header "
            f"Wellfront-Group. {self._choices()}"
        )

    def _choices(self) -> str:
        if not self.groups:
            return "Your token names none. Ask your administrator to add you to one."
        return f"Yours are {', '.join(self.groups)}."

    def require_role(self, role: Role, action: str) -> None:
        """Raise DeniedError unless the caller has this role, or a higher one."""
        if self.role < role:
            has = self.role.claimed_as if self.role else "no role of Wellfront's"
            raise DeniedError(
                f"{action} needs the role {role.claimed_as}, and your token has {has}. "
                "Ask your administrator."
            )

    def require_owning(self, user: str, what: str) -> None:
        """Raise DeniedError unless the caller is that user, or an admin."""
        if not self.is_admin and user != self.user:
            raise DeniedError(
                f"{what} belongs to {user or 'the administrators'}. Only its owner or an admin may change it."
            )


STATIC_TOKEN = Caller("", Role.ADMIN)
