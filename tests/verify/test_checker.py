"""The checker accepts no false claim, whatever is done to a certificate or an instance."""

import ast
import gzip
import itertools
import operator
import random
import re
import shutil
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from proofs import divided_certificate, instance_of, mutated, stated

import axial
from axial.instances._formats.writers.plain import plain_lines
from axial.verify import checker

from helpers import ROOT, SHARED, TINY, brute_force, needs_shared, random_case, uniform

PROOF = """axial-certificate 1
problem min full 2 2 2
claim optimal 2 2
tuple 0 0 0
tuple 1 1 1
part 0 1 2 3 4 5
rounding 1 1 0 0 0 0 0 0
bound 2
split 0 2 1 0 0 0 0 0 0
close
close
end
"""


def check_text(text, tmp_path, problem=TINY, **options):
    (tmp_path / "proof").write_text(text)
    return axial.check(problem, tmp_path / "proof", **options)


def test_the_proof_in_the_docs_is_accepted(tmp_path):
    assert str(check_text(PROOF, tmp_path)) == "proved: optimal, cost 2"


@pytest.mark.parametrize(
    ("old", "new", "reason"),
    [
        ("certificate 1", "certificate 5", "versions 1 to 4 only"),
        ("min full", "max full", "another problem"),
        ("full 2 2 2", "full 900000 2 2", "another problem"),
        ("optimal 2 2", "optimal 3 3", "the solution costs 2"),
        ("optimal 2 2", "optimal 2 1", "the claim has a gap"),
        ("optimal 2 2", "feasible 2 3", "weaker bound"),
        ("optimal 2 2", "infeasible 2 2", "malformed"),
        ("optimal 2 2", "optimal 2 2/0", "denominator must be positive"),
        ("tuple 1 1 1\n", "", "incomplete"),
        ("tuple 1 1 1", "tuple 1 1 0", "axis 2 twice"),
        ("tuple 1 1 1", "tuple 1 1 -1", "no such index"),
        ("tuple 1 1 1", "tuple 1 1 1\ntuple 1 1 1", "one tuple too many"),
        ("part 0 1 2 3 4 5", "part 0 1 2 3 4 4", "a part needs rows"),
        ("part 0 1 2 3 4 5", "part 0 1 2 3 4 6", "a part needs rows"),
        (" 5\nrounding 1 1 0", "\nrounding 1 1", "leaves its part"),
        ("split 0 2 1 0", "split 0 2 1", "expected 9 numbers"),
        ("rounding 1 1", "rounding -1 1", "must be positive"),
        ("bound 2", "bound 1", "weaker bound"),
        ("bound 2", "bound 3", "line 10: node 2 fails: its bound"),
        ("bound 2", "bound infinite", "node 2 fails"),
        ("bound 2", "bound 2.0", "integers only"),
        ("bound 2", "bound " + "9" * 5000, "integers only"),
        ("split 0 2 1", "split 0 0 1", "node 1 fails: it needs two rows"),
        ("split 0 2 1", "split 0 6 1", "node 1 fails: it needs two rows"),
        ("split 0 2 1", "split 0 2 0", "node 1 fails: the denominator"),
        ("close\nclose", "close", "node 3 fails: expected close"),
        ("close\nclose", "split 0 2 1 0 0 0 0 0 0\n" * 50, "deeper than any proof needs"),
        ("close\nclose", "close " + "0 " * 600_000, "too long"),
        ("end\n", "", "cut off"),
        ("end\n", "end 1\n", "follows the end"),
        ("end\n", "end\nclose\n", "follows the end"),
    ],
    ids=lambda text: text[:24],
)
def test_each_planted_fault_is_rejected_with_its_reason(old, new, reason, tmp_path):
    assert old in PROOF
    with pytest.raises(axial.CertificateError, match=reason):
        check_text(PROOF.replace(old, new), tmp_path)


@pytest.mark.parametrize(
    ("parts", "reason"),
    [
        ("part 0 2\nrounding 1 1 0 0\nbound 5\nclose", "leaves its part"),
        ("part 3\nrounding 1 1 0\nbound 0\nclose", "some rows lie in no part"),
        ("part 3\nrounding 1 1 5\nbound 0\nclose", "positive multiplier or offset"),
        ("part 3\nrounding 1 1 0\nbound 5\nclose 1 5", "positive multiplier or offset"),
    ],
)
def test_parts_and_optional_rows_cannot_inflate_a_bound(parts, reason, tmp_path):
    text = f"axial-certificate 1\nproblem min full 1 3\nclaim unknown - 5\n{parts}\nend"
    with pytest.raises(axial.CertificateError, match=reason):
        check_text(text, tmp_path, [[1, 5, 5]])


def test_costs_w_and_sense_come_from_the_caller(tmp_path):
    within = axial.solve(TINY, allowed=[[0, 1, 1], [1, 0, 0]]).certificate
    with pytest.raises(axial.CertificateError):
        axial.check(TINY, within)
    with pytest.raises(axial.CertificateError, match="forbidden tuple"):
        check_text(PROOF, tmp_path, allowed=[[0, 1, 1], [1, 0, 0]])
    with pytest.raises(axial.CertificateError, match="another problem"):
        check_text(PROOF, tmp_path, maximize=True)
    with pytest.raises(axial.InputError, match="MILP back ends give none"):
        axial.check(TINY, None)


def forged(lines, case):
    """A consistent lie: the worst solution, with the claim and the first bound moved to match."""
    signed = {t: -cost for t, cost in case.table.items()}
    rival = axial.solve(
        axial.Instance.from_tuples(list(signed), list(signed.values()), case.instance.shape),
        **case.options,
    )
    if rival.assignment is None or "infeasible" in lines[2]:
        return lines
    cost, true = case.cost(rival.assignment), Fraction(lines[2].split()[2])
    tree = [line for line in lines[3:] if not line.startswith("tuple")]
    tree[2] = f"bound {int(tree[2].split()[1]) + abs(cost - true)}"
    tuples = ["tuple " + " ".join(map(str, row)) for row in rival.assignment.tolist()]
    return [*lines[:2], f"claim optimal {cost} {cost}", *tuples, *tree]


@pytest.mark.parametrize("block", range(4))
@pytest.mark.parametrize("divides", [False, True])
def test_no_mutation_makes_the_checker_accept_a_false_claim(block, divides):
    """4 blocks of 40 cases, each altered 100 times. Half of the checks skip."""
    accepted = rejected = branching = 0
    hard_shape = (4, 4, 4) if divides else (5, 5, 5)
    for seed in range(40 * block, 40 * block + 40):
        r, hard = random.Random(seed), seed % 2
        case = random_case(
            seed,
            shape=hard_shape if hard else None,
            kind="sparse",
            plain=hard,
            density=0.3 if seed % 4 == 1 else None,
        )
        lines = list(axial.solve(case.instance, threads=1, **case.options).certificate.lines())
        if divides:
            lines = divided_certificate(case, seed)
        lie, shape, sign = forged(lines, case), case.instance.shape, -1 if case.maximize else 1
        branching += any(line.startswith("split") for line in lines)
        tables = [case.table]
        for _ in range(6):  # Altered instances: other costs, more tuples, fewer tuples.
            changes = {tuple(map(r.randrange, shape)): r.randrange(-20, 60) for _ in range(3)}
            tables.append({t: c for t, c in {**case.table, **changes}.items() if r.random() < 0.98})
        optima = {}
        for trial in range(100):
            which = r.randrange(1, 7) if trial % 3 == 0 else 0
            costs = {t: int(cost) for t, cost in tables[which].items()}
            problem = checker.Problem(shape, costs.get, 1, case.maximize, case.partial)
            if r.random() < 0.5:
                problem = stated(instance_of(shape, costs), **case.options)
            base = lie if trial % 4 == 1 else lines
            text = base if (which or base is lie) and trial < 20 else mutated(r, base, lie)
            try:
                status, cost, bound = checker.Checker(problem, text).run()
            except checker.CertificateError:
                rejected += 1
                continue
            accepted += 1
            if which not in optima:
                optima[which] = brute_force(shape, costs, **case.options)
            optimum = optima[which]
            assert optimum is None or (bound is not None and sign * bound <= sign * optimum)
            assert cost is None or sign * cost >= sign * optimum
            assert status != "optimal" or cost == optimum
    assert accepted > 200
    assert rejected > 2000
    assert branching > 2


def test_gzipped_files_are_read_and_damage_is_a_rejection(tmp_path):
    path = tmp_path / "proof.gz"
    axial.solve(TINY).certificate.write(path)
    assert gzip.decompress(path.read_bytes()).startswith(b"axial-certificate 1\n")
    assert axial.check(TINY, path).cost == 2
    whole = path.read_bytes()
    for size in range(len(whole)):
        path.write_bytes(whole[:size])
        with pytest.raises(axial.CertificateError):
            axial.check(TINY, path)


def run_alone(tmp_path, *arguments):
    copy = shutil.copy(checker.__file__, tmp_path)
    command = [sys.executable, "-I", "-S", copy, *arguments]
    return subprocess.run(command, capture_output=True, text=True, cwd=tmp_path)


@pytest.mark.parametrize("name", ["bs-14-2", "cs-standin-ii-33-1"])
def test_a_copy_runs_by_itself(name, tmp_path):
    result = axial.solve(axial.load(name))
    result.certificate.write(tmp_path / "proof.gz")
    axial.export(tmp_path / "right.txt", axial.load(name))
    axial.export(tmp_path / "wrong.txt", axial.load(name[:-1] + "3"))
    proved = f"proved: optimal, cost {result.cost}, bound {result.cost}\n"
    assert run_alone(tmp_path, "right.txt", "proof.gz").stdout == proved
    assert run_alone(tmp_path, "wrong.txt", "proof.gz").returncode == 1
    assert run_alone(tmp_path, "proof.gz", "right.txt").returncode == 2


@pytest.mark.parametrize(
    ("rules", "flags", "status"),
    [
        ({}, [], "infeasible"),
        ({"at_most": 2}, ["--at-most", "2"], "infeasible"),
        ({"most_tuples": True}, ["--most-tuples"], "optimal"),
    ],
)
def test_a_copy_takes_the_proof_for_a_list_with_no_tuple(tmp_path, rules, flags, status):
    """The file has an entry for every tuple, so the proof must have a part for every row."""
    instance = axial.Instance.from_tuples(np.zeros((0, 2), int), [], (4, 4))
    axial.solve(instance, **rules).certificate.write(tmp_path / "proof")
    axial.export(tmp_path / "costs.txt", instance)
    assert f"proved: {status}" in run_alone(tmp_path, "costs.txt", "proof", *flags).stdout


def test_a_copy_reads_decimals_forbidden_tuples_and_any_shape(tmp_path):
    for seed in range(12):
        case = random_case(seed, "decimal")
        axial.solve(case.instance, **case.options).certificate.write(tmp_path / "proof")
        axial.export(tmp_path / "costs.txt", case.instance, **case.options)
        flags = [f"--{name}" for name, value in case.options.items() if value]
        assert f"cost {case.optimum()}," in run_alone(tmp_path, "costs.txt", "proof", *flags).stdout


@pytest.mark.parametrize(
    ("header", "shape"),
    [
        *((f"3\n{n} {n} {n}", (n,) * 3) for n in (2, 3, 4, 5)),
        *((head, (n,) * 3) for n in (2, 3, 4) for head in (f"{n}", f"3 {n}")),
        ("3 2 3 4", (2, 3, 4)),
    ],
)
def test_no_file_that_is_cut_off_has_its_header_taken_for_costs(header, shape, tmp_path):
    path = tmp_path / "costs.txt"
    costs = [str(cost) for cost in uniform(0, *shape, top=80).ravel() + 10]
    for count in range(shape[-1], len(costs) + 1):
        lines = [" ".join(costs[:count][at : at + shape[-1]]) for at in range(0, count, shape[-1])]
        path.write_text("\n".join([header, *lines]))
        try:
            problem = checker.read_plain(path, False, False)
        except ValueError:
            assert count < len(costs) or header == "3 3"  # That fits three matrices too.
            continue
        assert problem.shape == shape
        assert problem.pairwise or problem.cost((0, 0, 0)) == int(costs[0])


def write_costs(path, header, count, width):
    costs = [str(cost) for cost in range(10, 10 + count)]
    lines = [" ".join(costs[at : at + width]) for at in range(0, count, width)]
    path.write_text("\n".join([header, *lines]))
    return path


@pytest.mark.parametrize("width", [1, 2, 6, 12, 24])
def test_sizes_alone_on_the_first_line_are_no_costs(width, tmp_path):
    problem = checker.read_plain(write_costs(tmp_path / "a", "4 3 2", 24, width), False, False)
    assert (problem.shape, problem.cost((0, 0, 0)), problem.cost((3, 2, 1))) == ((4, 3, 2), 10, 33)


@pytest.mark.parametrize(
    ("header", "count", "width", "shapes"),
    [
        ("4 3 2", 24, 3, [(3, 3, 3), (4, 3, 2)]),
        ("2 8 3", 24, 3, [(3, 3, 3), (8, 3)]),
        ("5 5 5", 24, 5, [(3, 3, 3)]),
        ("", 64, 8, [(4, 4, 4), (8, 8)]),
    ],
)
def test_of_two_readings_only_the_user_picks(header, count, width, shapes, tmp_path):
    path = write_costs(tmp_path / "a", header, count, width)
    with pytest.raises(ValueError, match=r"it may hold .* or .*--shape"):
        checker.read_plain(path, False, False)
    assert [checker.read_plain(path, False, False, shape).shape for shape in shapes] == shapes


@pytest.mark.parametrize(
    ("text", "matrix"),
    [
        ("2 3\n5 6 7\n8 9 10", "2x3"),
        ("2 5 6\n7 8 9\n10 11 12", "3x3"),
        ("1 3 2\n7 8 9\n10 11 12", "3x3"),
        ("3 5 6 7 8 9 10\n" * 4, "4x7"),
    ],
)
def test_a_matrix_is_not_taken_for_another_shape(text, matrix, tmp_path):
    (tmp_path / "a").write_text(text)
    with pytest.raises(ValueError, match=f"it may hold .* or {matrix} costs"):
        checker.read_plain(tmp_path / "a", False, False)


@pytest.mark.parametrize(("header", "count"), [("3", 26), ("3 3", 25), ("3\n3 3 3", 23)])
def test_the_shape_does_not_turn_the_header_of_a_short_file_into_costs(header, count, tmp_path):
    path = write_costs(tmp_path / "a", header, count, 3)
    with pytest.raises(ValueError, match="too few or too many numbers; begin it with the header"):
        checker.read_plain(path, False, False, (3, 3, 3))


def test_a_balas_saltzman_header_allows_only_its_own_cube(tmp_path):
    header = " N = 4  PROBLEM = 1\n ======"
    path = write_costs(tmp_path / "a", header, 64, 1)
    problem = checker.read_plain(path, False, False)
    assert (problem.shape, problem.cost((0, 0, 0))) == ((4, 4, 4), 10)
    with pytest.raises(ValueError, match="contradicts --shape"):
        checker.read_plain(path, False, False, (5, 13))
    for count in (7, 26, 63, 124):
        with pytest.raises(ValueError, match="N = 4 calls for 64 costs"):
            checker.read_plain(write_costs(path, header, count, 1), False, False)


def test_three_balas_saltzman_blocks_are_not_one_larger_cube(tmp_path):
    (tmp_path / "a").write_text(("N = 2  PROBLEM = 1\n======\n" + "7\n" * 8) * 3)
    with pytest.raises(ValueError, match="N = 2 calls for 8 costs"):
        checker.read_plain(tmp_path / "a", False, False)


def test_a_copy_says_which_shape_it_read(tmp_path):
    write_costs(tmp_path / "a", "4 3 2", 24, 3)
    axial.solve(np.arange(10, 34).reshape(4, 3, 2)).certificate.write(tmp_path / "proof")
    assert run_alone(tmp_path, "a", "proof").returncode == 2
    run = run_alone(tmp_path, "a", "proof", "--shape", "4x3x2")
    assert (run.returncode, run.stderr) == (0, "read: 4x3x2 costs\n")
    run = run_alone(tmp_path, "a", "proof", "--shape", "3x3x3")
    assert (run.returncode, run.stderr.splitlines()[-1]) == (1, "read: 3x3x3 costs")


@pytest.mark.parametrize(("axes", "largest"), [(2, 25), (3, 7), (4, 4)])
def test_every_exported_shape_is_read_back_in_one_way(axes, largest, tmp_path):
    for shape in itertools.product(range(1, largest + 1), repeat=axes):
        costs = uniform(sum(shape), *shape, top=3) + 1
        (tmp_path / "a").write_text("\n".join(plain_lines(axial.Instance(costs), maximize=False)))
        assert checker.read_plain(tmp_path / "a", False, False).shape == shape
        assert axial.read(tmp_path / "a").shape == shape


@needs_shared
@pytest.mark.parametrize(
    "name",
    [
        "grundel/ap3.10.1.txt",
        *(
            f"balas-saltzman/{n}"
            for n in ("6.1.aap", "balas-n4-instance01.txt", "balas-n20-instance05.txt")
        ),
    ],
)
def test_a_copy_reads_the_benchmark_layouts(name, tmp_path):
    axial.solve(axial.read(SHARED / "data" / name)).certificate.write(tmp_path / "proof")
    assert run_alone(tmp_path, SHARED / "data" / name, "proof").stdout.startswith("proved: optimal")


def test_the_checker_is_exact_and_independent():
    source = Path(checker.__file__).read_text()
    nodes = list(ast.walk(ast.parse(source)))
    modules = {n.module for n in nodes if isinstance(n, ast.ImportFrom)}
    modules |= {name.name for n in nodes if isinstance(n, ast.Import) for name in n.names}
    assert {module.split(".")[0] for module in modules} <= sys.stdlib_module_names
    assert not [
        n for n in nodes if isinstance(n, ast.Div) or isinstance(getattr(n, "value", 0), float)
    ]


def test_each_step_that_the_docs_name_is_in_the_checker():
    page = (ROOT / "docs/certificates.md").read_text("utf-8")
    argument = page.partition("## The rule")[2].partition("\n## An example")[0]
    steps = set(re.findall(r"`([\w.]+)\(\)`", argument))
    assert len(steps) >= 10
    for step in steps:
        assert callable(operator.attrgetter(step)(checker))
