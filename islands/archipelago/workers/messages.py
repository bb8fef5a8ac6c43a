"""What passes between the coordinator and the places where work is done."""

from typing import NamedTuple, TypeAlias

from islands.search.orders import Order, Report
from islands.search.problem import Problem

HERE = -1
"""The number of the worker that is a thread of this process. Ray actors count from 0."""


class Hire(NamedTuple):
    """Start this many actors. They need not wait for the problem to start up."""

    actors: int
    cpus_each: float


class Briefing(NamedTuple):
    """What a worker needs before it can take orders: the problem and the configuration.

    They are pickled, so that the processes on the way need not load the search.
    """

    pickled: bytes


class Assign(NamedTuple):
    worker: int
    order: Order


class Replace(NamedTuple):
    """Kill a worker that has stopped answering, and start another."""

    worker: int


class Prepared(NamedTuple):
    """The instance has been laid out for the search."""

    problem: Problem


class Ready(NamedTuple):
    worker: int


class Done(NamedTuple):
    worker: int
    report: Report


class Lost(NamedTuple):
    """A worker died, with any order that it held. Its replacement will say when it is ready."""

    worker: int


class Notice(NamedTuple):
    """Something that the user should know."""

    text: str


class Joined(NamedTuple):
    """A gateway's first word, if all goes well: Ray is up, and takes work."""


class RayGone(NamedTuple):
    """Ray has died or could not start, and no actor will come."""

    reason: str


class Fatal(NamedTuple):
    """The run cannot go on."""

    error: BaseException


Event: TypeAlias = Prepared | Ready | Done | Lost | Notice | RayGone | Fatal
