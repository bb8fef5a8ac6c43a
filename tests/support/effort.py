"""The tests fit ten minutes by taking samples. `make test THOROUGH=1` takes everything."""

import os

import pytest

IS_THOROUGH = bool(os.environ.get("THOROUGH"))

thorough = pytest.mark.skipif(not IS_THOROUGH, reason="THOROUGH is not set")


def every(nth, cases):
    return list(cases)[:: 1 if IS_THOROUGH else nth]


def examples(count):
    return count if IS_THOROUGH else count // 3
