"""The best direction for every task of a route at once."""

from islands.search.jit import kernel
from islands.search.kernels.drafts import leg
from islands.search.plan import Plan
from islands.search.problem import Problem


@kernel
def orient(problem: Problem, plan: Plan, end: int) -> int:
    """Turn tasks of the drafted route that closes at `end`, and return what that saves.

    A shortest path through two states a task: as drafted, or turned.
    """
    draft = plan.draft
    kept = turned = before = 0
    for at in range(1, end + 1):
        last, mode = draft[at - 1].mode, draft[at].mode
        last_turned, mode_turned = problem.modes[last].opposite, problem.modes[mode].opposite
        before += leg(problem, last, mode)
        kept_kept = kept + leg(problem, last, mode)
        turned_kept = turned + leg(problem, last_turned, mode)
        kept_turned = kept + leg(problem, last, mode_turned)
        turned_turned = turned + leg(problem, last_turned, mode_turned)
        # Bit s says whether the best way into state s comes from a turned task.
        draft[at].came_from = (turned_kept < kept_kept) + 2 * (turned_turned < kept_turned)
        kept, turned = min(kept_kept, turned_kept), min(kept_turned, turned_turned)
    state = 0
    for at in range(end, 0, -1):
        if state:
            draft[at].mode = problem.modes[draft[at].mode].opposite
        state = draft[at].came_from >> state & 1
    return before - kept
