"""`islands.bound` and `islands.verify_bound`."""

import math
import os
from pathlib import Path

from islands.bounds.effort import Effort
from islands.bounds.scope import refuse_balance
from islands.formats import certificate as certificate_file
from islands.formats.files import check_writable, write_atomically
from islands.formats.text import read_text, source_name
from islands.model.certificate import Proof
from islands.model.errors import InputError, SolutionError
from islands.model.instance import Instance
from islands.model.proof import proven_bound
from islands.model.relaxation import Relaxation

DEFAULT_TIME_LIMIT = 30.0


def bound(
    instance: Instance,
    *,
    time_limit: float = DEFAULT_TIME_LIMIT,
    certificate: str | os.PathLike[str] | None = None,
) -> int:
    """A cost that no plan can be below: the highest that can be proved in the time.

    It takes one core, and ends early if its method has no more to give.

    Args:
        time_limit: Seconds for the whole call.
        certificate: A file in which to save the proof, for `verify_bound`.

    Raises:
        InputError: The instance is to be balanced, and so its cost is not what is minimised.
    """
    _check_type(instance)
    effort = Effort(checked_time_limit(time_limit))
    if certificate is not None:
        check_writable(Path(certificate))
    proof = prove(instance, effort)
    if certificate is not None:
        write_atomically(Path(certificate), certificate_file.dumps(instance.name, proof))
    return proof.bound


def verify_bound(instance: Instance, certificate: str | os.PathLike[str]) -> int:
    """The bound that a saved certificate proves, or `SolutionError` if that is less than it claims.

    A malformed file raises `InputError`.
    """
    _check_type(instance)
    claim, evidence = certificate_file.loads(read_text(certificate), source_name(certificate))
    proven = proven_bound(Relaxation(instance), evidence)
    if proven < claim:
        raise SolutionError(f"it claims a bound of {claim}, but proves only {max(0, proven)}")
    return proven


def prove(instance: Instance, effort: Effort) -> Proof:
    """The best proof that `effort` allows."""
    from islands.bounds.prover import Prover

    refuse_balance(instance)
    best = None
    for finding in Prover(instance, effort).findings():
        if isinstance(finding, Proof):
            best = finding
    assert best is not None
    return best


def checked_time_limit(seconds: float) -> float:
    if not (isinstance(seconds, int | float) and 0 < seconds < math.inf):
        raise InputError(f"time_limit is {seconds!r}, but must be a number above 0.")
    return seconds


def _check_type(instance: object) -> None:
    if not isinstance(instance, Instance):
        raise TypeError(
            f"a bound is of an Instance, not a {type(instance).__name__}: "
            "pass islands.read(path), or the `instance` of a StreetMap."
        )
