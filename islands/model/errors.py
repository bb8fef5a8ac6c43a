"""The errors that callers are meant to catch. Each message can be shown to a user as it is."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from islands.model.result import Result


class IslandsError(Exception):
    """The base of every error that Islands raises on purpose."""


class InputError(IslandsError, ValueError):
    """A file, an instance or a setting cannot be used.

    Attributes:
        option: The option of a map that is at fault, if that is known: its name or, for one in a
            table, the name of the tables, its index and its own name.
    """

    option: tuple[str | int, ...] = ()


class InstanceError(InputError):
    """An instance breaks a rule. A reader uses `edge` or `field` to name the line at fault."""

    def __init__(self, message: str, *, edge: int | None = None, field: str | None = None) -> None:
        super().__init__(message)
        self.edge = edge
        self.field = field


class SolutionError(IslandsError):
    """A solution breaks a rule of its instance."""


class NoPlanError(IslandsError):
    """The search ended before it found a plan that keeps every rule.

    Attributes:
        nearest: The least late plan, if deadlines are all that could not be kept.
    """

    def __init__(self, message: str = "", nearest: "Result | None" = None) -> None:
        super().__init__(message)
        self.nearest = nearest
