"""Turns that the planner forbids."""

from collections import defaultdict
from collections.abc import Sequence

from islands.formats.text import counted
from islands.streets.account import Account
from islands.streets.options import Options
from islands.streets.parsers import OptionError
from islands.streets.planning.edits.finder import Finder
from islands.streets.planning.restrictions import Run, head
from islands.streets.roads import Street
from islands.streets.turns import Course


def banned_turns(streets: Sequence[Street], options: Options, account: Account) -> set[Run]:
    """For each `--no-turn`, every turn from its one street into its other, wherever they meet.

    From a street into itself that is turning round, and not driving on into its next block.
    """
    finder, banned = Finder(streets, account), set[Run]()
    for before, after in options.no_turn:
        sources, targets = (finder.find("no_turn", text) for text in (before, after))
        leaving = defaultdict(list)
        for course in _courses(streets, targets):
            leaving[head(streets, Course(course.street, not course.backward))].append(course)
        runs = {
            (course, onward)
            for course in _courses(streets, sources)
            for onward in leaving[head(streets, course)]
            if onward.street == course.street or not {onward.street, course.street} <= set(sources)
        }
        if not runs:
            cause = f"--no-turn: no turn leads from {before!r} into {after!r}. Do they meet?"
            raise OptionError(cause, ("no_turn",))
        banned |= runs
    if banned:
        account.note("Edits", f"{counted(len(banned), 'turn')} forbidden")
    return banned


def _courses(streets: Sequence[Street], indices: Sequence[int]) -> list[Course]:
    ways = ((index, backward) for index in indices for backward in (False, True))
    return [Course(at, backward) for at, backward in ways if not (backward and streets[at].one_way)]
