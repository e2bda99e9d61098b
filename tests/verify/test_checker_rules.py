"""No false claim about limits, the most tuples or the k best gets past the checker.

AXIAL_MUTATION_SEEDS sets how many cases are altered, 100 times each.
"""

import os
import random
import subprocess
import sys
from collections import Counter

import numpy as np
import pytest
from limited import MANY_AXES, limited_case, restated, stated_options, with_other_pairs
from proofs import line, mutated

import axial
from axial.instances._problem import as_problem
from axial.instances._rules import Rules
from axial.verify import checker
from axial.verify._check import checker_problem

SEEDS = int(os.environ.get("AXIAL_MUTATION_SEEDS", 120))
BLOCKS = 4


def assert_true(case, checking, claim):
    solutions = case.solutions
    if claim.status == "infeasible":
        assert not solutions
        return
    sign = -1 if case.options["maximize"] else 1
    count = len(checking.solutions[0]) * case.options["most_tuples"]
    assert all(sign * cost >= sign * claim.bound for own, cost, _ in solutions if own >= count)
    if checking.most_tuples is not None:
        assert all(own <= checking.most_tuples.tuple_bound for own, _, _ in solutions)
    if claim.cost is not None:
        assert case.merit(np.array(checking.solutions[0])) == (count, claim.cost)
    if claim.status == "optimal":
        assert (count, claim.cost) == solutions[0][:2]
    listed = [case.merit(np.array(own)) for own in checking.solutions[: len(checking.ranking)]]
    assert listed == [solution[:2] for solution in solutions[: len(listed)]]
    assert checking.ranking == [cost for _, cost in listed]
    assert not checking.is_all or len(listed) == len(solutions)


def forged(r, lines, case):
    """The proof's parts under other solutions, with the bounds that would make those the best."""
    if len(case.solutions) < 2:
        return [text.replace("places 1", "places all") for text in lines]
    first_part = next(place for place, text in enumerate(lines) if text.startswith(("part", "end")))
    claim = next(place for place, text in enumerate(lines) if text.startswith("claim"))
    kept = case.solutions[:5]
    del kept[r.randrange(len(kept) - 1)]
    body = []
    if lines[claim + 1].startswith("places"):
        body.append(r.choice([f"places {len(kept)}", "places all"]))
        for _, _, tuples in kept:
            body += [*(line("tuple", *own) for own in tuples), "next"]
        body.pop()
    else:
        kept = case.solutions[r.randrange(1, len(case.solutions)) :]
        body = [line("tuple", *own) for own in kept[0][2]]
    rise = r.choice([0, 1, abs(kept[0][1] - case.solutions[0][1])])
    parts = [_raised(text, rise) for text in lines[first_part:]]
    return [*lines[:claim], f"claim optimal {kept[0][1]} {kept[0][1]}", *body, *parts]


def _raised(text, rise):
    kind, *words = text.split()
    return (
        f"bound {int(words[0]) + int(rise)}" if kind == "bound" and words != ["infinite"] else text
    )


def stated(case):
    return checker_problem(as_problem(case.instance, None, Rules(**case.options)), None)


def verdicts_on_mutations(r, case, lines, restate=restated):
    """Alter the proof or the problem 100 times. What the checker accepts must be true."""
    cases = [case, *filter(None, (restate(case, r) for _ in range(4)))]
    problems = list(map(stated, cases))
    verdicts = Counter()
    for trial in range(100):
        which = r.randrange(len(cases)) if trial % 3 == 0 else 0
        lie = forged(r, lines, cases[which])
        base = lie if trial % 4 == 1 else lines
        checking = checker.Checker(problems[which], base if trial < 30 else mutated(r, base, lie))
        try:
            claim = checking.run()
        except checker.CertificateError:
            verdicts["rejected"] += 1
        else:
            verdicts["accepted"] += 1
            assert_true(cases[which], checking, claim)
    return verdicts


def proof_lines(r, case):
    results = axial.k_best(case.instance, 4, threads=1, **case.options) if r.random() < 0.5 else []
    result = results[0] if results else axial.solve(case.instance, threads=1, **case.options)
    return list(result.certificate.lines())


@pytest.mark.parametrize("block", range(BLOCKS))
def test_no_mutation_makes_the_checker_accept_a_false_claim(block):
    verdicts = Counter()
    kinds = set()
    for seed in range(block, SEEDS, BLOCKS):
        r = random.Random(seed)
        case = limited_case(seed, r.choice(["small", "ties", "negative"]))
        lines = proof_lines(r, case)
        kinds |= {text.split()[0] for text in lines}
        verdicts += verdicts_on_mutations(r, case, lines)
    assert min(verdicts["accepted"], verdicts["rejected"]) > 5 * SEEDS // BLOCKS
    assert {"rules", "reward", "places", "next", "pick"} <= kinds


@pytest.mark.usefixtures("cuts_at_once")
def test_no_mutation_of_a_proof_in_version_3_proves_a_false_claim(tune):
    tune(direct_most_tuples=0)
    verdicts = Counter()
    kinds = Counter()
    for seed in range(4 * SEEDS):
        r = random.Random(seed)
        case = limited_case(seed, r.choice(["small", "ties", "negative"]))
        lines = proof_lines(r, case)
        if lines[0] == "axial-certificate 3":
            kinds.update({text.split()[0] for text in lines})
            verdicts += verdicts_on_mutations(r, case, lines)
    assert min(verdicts["accepted"], verdicts["rejected"]) > SEEDS
    assert min(kinds[word] for word in ("cut", "branch", "rules", "places")) >= 3, kinds


@pytest.mark.usefixtures("sums_alone")
def test_no_mutation_of_a_sum_proves_a_false_claim():
    verdicts = Counter()
    kinds = Counter()
    for seed in range(SEEDS):
        r = random.Random(seed)
        case = limited_case(seed, r.choice(["small", "ties", "negative"]), ["pairwise"], MANY_AXES)
        result = axial.solve(case.instance, threads=1, **case.options)
        lines = list(result.certificate.lines())
        kinds.update({text.split()[0] for text in lines})
        verdicts += verdicts_on_mutations(r, case, lines, restate=with_other_pairs)
        verdicts["tight"] += holds_at_its_strongest(r, case, lines)
    assert min(verdicts["accepted"], verdicts["rejected"]) > 5 * SEEDS
    assert min(kinds[word] for word in ("sum", "triangle", "pair", "reward")) >= 10, kinds
    assert verdicts["tight"] >= 10


def holds_at_its_strongest(r, case, lines):
    """With any shares, a sum must not prove a bound above the optimum. Return whether it can."""
    bounds = [at for at, text in enumerate(lines) if text.startswith("bound")]
    if len(bounds) != 1 or case.options["most_tuples"] or not case.solutions:
        return False
    _, scale, unit, *offsets = lines[bounds[0] - 1].split()
    if (scale, unit) != ("1", "1") or set(offsets) != {"0"}:
        return False
    optimum = int(case.solutions[0][1]) * (-1 if case.options["maximize"] else 1)

    def proves(bound, body):
        try:
            checker.Checker(stated(case), [*lines[: bounds[0]], f"bound {bound}", *body]).run()
        except checker.CertificateError:
            return False
        return True

    body = lines[bounds[0] + 1 :]
    assert not proves(optimum + 1, body)
    for _ in range(10):
        assert not proves(optimum + 1, [_with_other_shares(r, text) for text in body])
    return proves(optimum, body)


def _with_other_shares(r, text):
    kind, *words = text.split()
    if kind == "sum":
        return line(kind, int(words[0]) * r.choice([1, -1]), r.randint(-9, 9), *words[2:])
    if kind not in ("shares", "pair") or r.random() < 0.7:
        return text
    return line(kind, *words[:-1], int(words[-1]) * r.choice([-1, 0, 2]) + r.randint(-9, 9))


def test_a_negative_step_would_turn_the_least_shares_into_the_greatest():
    instance = axial.Instance.from_pairwise([[0]], [[0, 5]], [[0, 0]])
    head = ["axial-certificate 4", "problem min full 1 1 2", "claim unknown - 5"]
    forgery = part(range(4), 5, "sum -1 0 1 0 0 0 0", "triangle 0 1 2", "shares 0 -5", "shares 0 0")
    problem = checker_problem(as_problem(instance), None)
    with pytest.raises(checker.CertificateError, match="must not be negative"):
        checker.Checker(problem, [*head, *forgery, "end", "end"]).run()


def check(costs, head, body, **rules):
    problem = checker_problem(as_problem(costs, None, Rules(**rules)), None)
    lines = ["axial-certificate 2", line("problem min full", *problem.shape), *head, *body, "end"]
    return checker.Checker(problem, lines).run()


def part(rows, bound, *nodes):
    return [line("part", *rows), line("rounding 1 1", *[0] * len(rows)), f"bound {bound}", *nodes]


TWICE = {"at_most": 2, "at_least": 0}
NEGATIVE = [[-1, -1], [-1, -1]]
ALL_FOUR = [line("tuple", i, j) for i in (0, 1) for j in (0, 1)]
LIMITS = "rules at-least at-most"
SWAP = [[1, 2], [2, 1]]
FORGERIES = {
    "a shared lead row counts all its negative tuples": (
        (NEGATIVE, [LIMITS, "claim unknown - -2"], part(range(4), -2, "close"), TWICE),
        "its bound",
    ),
    "a multiplier counts with its row's most uses": (
        (NEGATIVE, [LIMITS, "claim unknown - -2"], part(range(4), -2, "close 1 0 0 -1 -1"), TWICE),
        "its bound",
    ),
    "a split needs a unit row": (
        (
            NEGATIVE,
            [LIMITS, "claim unknown - -3"],
            part(range(4), -3, "split 0 2 1 0 0 0 0"),
            TWICE,
        ),
        "must be a unit row",
    ),
    "a fixed tuple counts": (
        (
            NEGATIVE,
            [LIMITS, "claim unknown - -3"],
            part(range(4), -3, "pick 0 2 1 0 0 0 0", "close", "close"),
            TWICE,
        ),
        "node 2 fails",
    ),
    "a tuple is chosen once": (
        (
            NEGATIVE,
            [LIMITS, "claim feasible -2 -4"],
            [ALL_FOUR[0]] * 2 + part(range(4), -4, "close"),
            TWICE,
        ),
        "a tuple twice",
    ),
    "the tuple of dummies is forbidden": (
        (
            [[-1]],
            ["rules dummy", "claim feasible -1 -1"],
            [ALL_FOUR[0], *part([0, 1], -1, "close")],
            {"dummy": 0},
        ),
        "too many|forbidden|times",
    ),
    "a tuple with a dummy lead stays in its part": (
        (
            [[0, -5], [0, 0]],
            ["rules dummy", "claim unknown - 0"],
            part([3], 0, "close"),
            {"dummy": 0},
        ),
        "leaves its part",
    ),
    "too small a reward proves no count": (
        (
            [[5]],
            ["rules most-tuples", "reward 0", "claim optimal 0 0"],
            part([0, 1], 0, "close"),
            {"most_tuples": True},
        ),
        "more tuples may be possible",
    ),
    "a row with a tuple is not left out": (
        (
            axial.Instance.from_tuples([[0, 0]], [-1], (1, 1)),
            ["rules at-least", "claim optimal 0 0"],
            [],
            {"at_least": 0},
        ),
        "lie in no part",
    ),
    "an only solution must be listed": (
        (
            SWAP,
            ["claim optimal 4 4", "places 1"],
            ["tuple 0 1", "tuple 1 0", *part(range(4), 4, "split 0 2 1 0 0 0 0", "close", "close")],
            {},
        ),
        "node 2 fails",
    ),
    "the list is in order": (
        (
            SWAP,
            ["claim feasible 4 2", "places 0"],
            [
                "tuple 0 1",
                "tuple 1 0",
                "next",
                "tuple 0 0",
                "tuple 1 1",
                *part(range(4), 2, "close"),
            ],
            {},
        ),
        "out of order",
    ),
    "a place needs a bound on the others": (
        (
            SWAP,
            ["claim optimal 2 2", "places 2"],
            [
                "tuple 0 0",
                "tuple 1 1",
                "next",
                "tuple 0 1",
                "tuple 1 0",
                *part(range(4), 2, "close"),
            ],
            {},
        ),
        "a better one may be left out",
    ),
}


@pytest.mark.parametrize("condition", FORGERIES)
def test_each_condition_stands_against_a_forgery(condition):
    (costs, head, body, rules), reason = FORGERIES[condition]
    with pytest.raises(axial.CertificateError, match=reason):
        check(costs, head, body, **rules)


def blocks(count):
    """Each block of two by two has two solutions, and the cheapest second ones lie far apart."""
    costs = np.full((2 * count, 2 * count), np.inf)
    for block in range(count):
        costs[2 * block : 2 * block + 2, 2 * block : 2 * block + 2] = [
            [0, 2 + 17 * block % count],
            [0, 0],
        ]
    return costs


def test_a_combination_of_listed_parts_cannot_be_left_out(tmp_path):
    costs = blocks(30)
    results = axial.k_best(costs, 8)
    assert [result.cost for result in results] == [0, 2, 3, 4, 5, 5, 6, 6]
    text = "\n".join(results[0].certificate.lines())
    solutions = text.split("\nnext\n")
    combined = next(n for n in (4, 5) if (results[n].assignment[:2] == [[0, 1], [1, 0]]).all())
    del solutions[combined]
    (tmp_path / "c").write_text("\nnext\n".join(solutions).replace("places 8", "places 7"))
    with pytest.raises(axial.CertificateError, match="a better one may be left out"):
        axial.check(costs, tmp_path / "c")


def test_a_certificate_says_which_rules_it_is_for():
    certificate = axial.solve(SWAP, at_most=2).certificate
    with pytest.raises(axial.CertificateError, match="for a problem with at-most"):
        axial.check(SWAP, certificate)
    with pytest.raises(axial.CertificateError, match="not for a problem with just dummy"):
        axial.check(SWAP, certificate, dummy=0)


@pytest.mark.parametrize("seed", range(12))
def test_a_copy_of_the_checker_takes_every_rule(seed, tmp_path):
    case = limited_case(seed, "negative")
    options = stated_options(case.options)
    results = axial.k_best(case.instance, 3, **options) or [axial.solve(case.instance, **options)]
    axial.export(tmp_path / "a.txt", case.instance.to_array(maximize=options["maximize"]))
    results[0].certificate.write(tmp_path / "c")
    flags = [f"--{name.replace('_', '-')}" for name, value in options.items() if value is True]
    for name in ("at_least", "at_most"):
        for axis, counts in options.get(name, {}).items():
            flags += [f"--{name.replace('_', '-')}", f"{axis}={','.join(map(str, counts))}"]
    for axis, index in enumerate(options.get("dummy", ())):
        flags += [] if index is None else ["--dummy", f"{axis}={index}"]
    command = [sys.executable, "-I", "-S", checker.__file__, tmp_path / "a.txt", tmp_path / "c"]
    done = subprocess.run([*command, *flags], capture_output=True, text=True)
    assert done.stdout.startswith(f"proved: {results[0].status}, cost {results[0].cost}"), (
        done.stderr
    )
    if case.solutions:
        assert done.stdout.endswith(f"cost {', '.join(str(own.cost) for own in results)}\n")
