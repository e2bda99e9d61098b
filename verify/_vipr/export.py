"""This module checks a certificate, and writes the problem and its proof as one VIPR file."""

import shutil
import tempfile

from ...instances._problem import Problem
from ...support._errors import InputError
from ...support._files import PathName, replacing
from .._check import Proof, certificate_lines, checker_problem, proof_of
from ..checker import Checker
from .model import Model
from .syntax import Derivations
from .translation import Translation


def export_vipr(path: PathName, problem: Problem, allowed: object, certificate: object) -> Proof:
    stated = checker_problem(problem, allowed)
    lines = list(certificate_lines(certificate, problem.shape))
    first_reading = Checker(stated, lines)  # The model needs what the certificate lists.
    claim = first_reading.run()
    is_ranking = first_reading.is_ranking
    if is_ranking and len(first_reading.parts) > 1:
        raise InputError(
            "a proof of the k best can be exported to VIPR only if it has a single part"
        )
    listed = first_reading.solutions if is_ranking else []
    model = Model(stated, first_reading.allowed.reward, listed)
    has_large_tree = len(lines) > 2 * sum(problem.shape)
    with tempfile.TemporaryFile("w+b") as body:  # The head must say how long the body is.
        derivations = Derivations(body, model.constraint_count)
        translation = Translation(model, derivations, restate=has_large_tree and not is_ranking)
        Checker(stated, lines).run(translation.add_node)
        bound = translation.conclude()
        solution = None if claim.cost is None or is_ranking else first_reading.solutions[0]
        head = [*model.lines(), *model.claim_lines(bound, solution), f"DER {derivations.count}"]
        body.seek(0)
        with replacing(path) as file:
            for line in head:
                file.write(f"{line}\n".encode())
            shutil.copyfileobj(body, file)
    return proof_of(problem, first_reading, claim)
