"""Records made by hand, and a runner that needs no search."""

from islands import Route
from islands.archipelago.batch import Outcome
from islands.bench.instances import Subject
from islands.bench.records import Conditions, Record
from islands.model.result import Improvement, Result
from islands.model.solution import Serve
from islands.model.verify import recount

CONDITIONS = Conditions("1.0", {"population": 5}, 1, 60.0, None, stop_at_reference=False)

# In the sample town, the first of these costs 46 and the second 6 + 16 + 30.
TOGETHER = [[Serve(1, 1, 2), Serve(2, 2, 3)], [Serve(3, 3, 4)]]
APART = [[Serve(1, 1, 2)], [Serve(2, 2, 3)], [Serve(3, 3, 4)]]


def record(cost, *, name="north", group="town", setting="a", seed=1, **fields):
    fields = {"conditions": CONDITIONS, "seconds": 9.0, **fields}
    return Record(Subject(group, name, f"digest of {name}"), setting, seed, cost=cost, **fields)


def answer(job):
    """Odd seeds find 46, and even ones 52."""
    solution = recount(job.instance, map(Route, TOGETHER if job.seed % 2 else APART))
    history = (Improvement(0.1, 60), Improvement(0.5, solution.cost))
    result = Result(solution, job.seed, 1.0, 100, "time", history=history)
    return Outcome(result, None, {"cpu": "abacus"})


class FakeRunner:
    """Stands in for `run_jobs`, and notes what it was asked."""

    def __init__(self):
        self.answer = answer
        self.jobs = []
        self.options = {}
        self.closed = False

    def __call__(self, jobs, *, on_wait, warn, **options):
        self.options = options
        try:
            for index, job in enumerate(jobs):
                on_wait(1)
                outcome = self.answer(job)
                self.jobs.append(job)
                yield index, outcome
        finally:
            self.closed = True
