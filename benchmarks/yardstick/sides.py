"""Let the sides of a comparison solve each problem in turn."""

import queue
import tempfile
from collections.abc import Generator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from pathlib import Path

import cases
from versions import ProcessEnded, Solved, Starter, Version

import axial
from yardstick.problem import Problem, Stated
from yardstick.scores import Row, has_failed

# An old commit compiles kernels as it needs them. Its clock leaves that out, but we must wait.
_GRACE_SECONDS = 60
_COMPILING_SECONDS = 1200
_WARM_UP_LIMIT = 0.2


class Side:
    """A long-lived worker that is warmed up before its first problem, and replaced if it dies."""

    def __init__(self, start: Starter, threads: int) -> None:
        self._start = start
        self._threads = threads
        self._stack = ExitStack()
        self._version: Version | None = None

    def ready(self) -> Version:
        if self._version is None:
            self._version = self._stack.enter_context(self._start())
            _warm_up(self._version, self._threads)
        return self._version

    def solve(self, path: Path, stated: Stated, limit: float) -> Solved:
        version = self.ready()
        patience = 2 * limit + _GRACE_SECONDS
        try:
            return version.solve(path, self._threads, patience, time_limit=limit, **stated.options)
        except TimeoutError:
            self.close()
            return Solved("hang", message=f"no answer within {patience:g} s")
        except ProcessEnded as error:
            self.close()
            return Solved("crash", message=str(error))

    def close(self) -> None:
        self._version = None
        self._stack.close()


def _warm_up(version: Version, threads: int) -> None:
    """Let an old commit compile its kernels. It may lack the later rules, but not the first."""
    dense = cases.uniform(30, 0).instance()
    problems = [
        Stated(dense, {}),
        Stated(dense, {"at_most": [1, 2, 2]}),
        Stated(dense, {"dummy": 0}),
        Stated(cases.clique(100, 0, axes=2).instance(), {}),
        Stated(cases.clique(40, 0, axes=4).instance(), {}),
        Stated(cases.points(300, 0, dimensions=2).instance(), {}),
        Stated(cases.like_contest(200, 0).instance(), {"most_tuples": True}),
    ]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "instance.npz")
        for number, (instance, options) in enumerate(problems):
            axial.export(path, instance)
            solved = version.solve(
                path, threads, _COMPILING_SECONDS, time_limit=_WARM_UP_LIMIT, **options
            )
            if number == 0 and has_failed(solved):
                raise SystemExit(f"{version.name} cannot solve a plain problem: {solved.message}")


def solve_all(
    problems: list[Problem], starters: dict[str, Starter], threads: int, jobs: int
) -> Generator[Row, None, None]:
    """Yield a row for each problem, in order. Each job has a process of its own for each side."""
    idle: queue.SimpleQueue[dict[str, Side]] = queue.SimpleQueue()

    def solve(turn: int, problem: Problem) -> Row:
        sides = idle.get()
        try:
            return _take_turns(sides, problem, turn)
        finally:
            idle.put(sides)

    with ExitStack() as stack:
        for _ in range(jobs):
            sides = {name: Side(start, threads) for name, start in starters.items()}
            for side in sides.values():
                stack.enter_context(closing(side))
                side.ready()
            idle.put(sides)
        pool = ThreadPoolExecutor(jobs)
        stack.callback(pool.shutdown, cancel_futures=True)
        yield from pool.map(solve, range(len(problems)), problems)


def _take_turns(sides: dict[str, Side], problem: Problem, turn: int) -> Row:
    """Each side solves the problem once. The side that goes first changes with every turn."""
    names = list(sides)
    first = turn % len(names)
    stated = problem.make()
    maximize = bool(stated.options.get("maximize"))
    most_tuples = bool(stated.options.get("most_tuples"))
    answers = {}
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "instance.npz")
        axial.export(path, stated.instance, maximize=maximize)
        for name in names[first:] + names[:first]:
            answers[name] = sides[name].solve(path, stated, problem.limit)
    in_order = {name: answers[name] for name in names}
    return Row(problem.description, problem.traits, problem.limit, in_order, maximize, most_tuples)
