"""Checking a certificate, and writing the problem and its proof as one VIPR file."""

import shutil
import tempfile

from ...instances._problem import Problem
from ...support._files import PathName, replacing
from .._check import Proof, certificate_lines, check_watched, checker_problem
from ._model import Model
from ._syntax import Derivations
from ._translation import Translation


def export_vipr(path: PathName, problem: Problem, allowed: object, certificate: object) -> Proof:
    lines = [line.split() for line in certificate_lines(certificate, problem.shape)]
    has_large_tree = len(lines) > 2 * sum(problem.shape)
    model = Model(checker_problem(problem, allowed))
    with tempfile.TemporaryFile("w+b") as body:  # The head must say how long the body is.
        derivations = Derivations(body, model.constraint_count)
        translation = Translation(model, derivations, restate=has_large_tree)
        proof = check_watched(problem, allowed, certificate, translation.take)
        bound = translation.conclude()
        solution = None
        if proof.cost is not None:
            solution = [tuple(map(int, words[1:])) for words in lines if words[:1] == ["tuple"]]
        head = [*model.lines(), *model.claim_lines(bound, solution), f"DER {derivations.count}"]
        body.seek(0)
        with replacing(path) as file:
            for line in head:
                file.write(f"{line}\n".encode())
            shutil.copyfileobj(body, file)
    return proof
