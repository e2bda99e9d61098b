"""`axial solve`."""

from argparse import Namespace

from ._options import (
    Commands,
    add_allowed_option,
    add_answer_options,
    add_command,
    add_problem_options,
    add_solver_options,
    add_threads_option,
)


def add_solve(commands: Commands) -> None:
    parser = add_command(commands, "solve", run, "find an optimum and its proof")
    add_problem_options(parser)
    add_allowed_option(parser)
    add_solver_options(parser)
    add_threads_option(parser)
    parser.add_argument("--start", metavar="SOLUTION", help="a known solution")
    add_answer_options(parser)


def run(given: Namespace) -> int:
    from ..model._solve import as_solve_options, solve_problem
    from ._answer import check_certifiable, deliver, exit_code_of
    from ._outputs import check_outputs
    from ._reading import problem_of, solution_of

    check_outputs([given.problem, *(given.allowed or ())], [given.output, given.certificate])
    check_certifiable(given)
    problem = problem_of(given)
    start = None
    if given.start is not None:
        start = solution_of(given, given.start, problem)
    record = given.certificate is not None
    options = as_solve_options(given.solver, given.time_limit, given.threads, record)
    result = solve_problem(problem, options, start)
    deliver(given, problem.instance, result)
    return exit_code_of(result.status)
