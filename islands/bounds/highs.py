"""HiGHS, set up for a programme that is changed and solved again many times."""

import highspy
import numpy as np

from islands.bounds.graph import Values


def with_rows(lower: Values, upper: Values) -> highspy.Highs:
    """A programme that has these rows, and as yet no columns."""
    highs = highspy.Highs()
    for option, value in {"output_flag": False, "threads": 1, "presolve": "off"}.items():
        highs.setOptionValue(option, value)
    highs.addRows(len(lower), lower, upper, 0, np.zeros(len(lower), np.int32), [], [])
    return highs
