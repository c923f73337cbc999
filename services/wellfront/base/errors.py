"""The errors that reach users. Each message names the place, the cause and the cure."""


class InputError(Exception):
    """Something that the user must correct. It may hold several problems, one a line."""

    def __init__(self, *problems: str) -> None:
        self.problems = tuple(dict.fromkeys(problems))
        super().__init__("\n".join(self.problems))


class NotFoundError(InputError):
    """An id that names nothing."""


class ConflictError(InputError):
    """A request that contradicts what is stored."""


class LimitError(InputError):
    """A request beyond one of the documented limits."""


class DeniedError(InputError):
    """A request that the caller's role does not allow."""


class RunError(Exception):
    """The input was accepted, but the work failed."""


class TokenError(RunError):
    """A token that is missing or not valid."""


class UnavailableError(RunError):
    """A service or a disk is out of reach for now. The same call may work later."""


class SetupError(UnavailableError):
    """A fault of the installation. The same call fails until an administrator has mended it."""


class StoppedError(Exception):
    """Work was ended from outside. It says nothing about a design, and never reaches a user as it is."""
