"""NumPy may return an array in Fortran order, and the kernels take only C order."""

import numpy as np
import pytest

import axial
from axial.model._base.incumbent import Incumbent
from axial.model._heuristics.annealing import Annealer


@pytest.mark.parametrize("name", ["clique-7-12-1", "square-root-4-20-1", "uniform-3-60-1"])
def test_the_search_takes_solutions_in_fortran_order(name, monkeypatch):
    offer = Incumbent.offer
    annealed = Annealer.annealed

    def offer_in_fortran_order(self, tuples):
        offer(self, None if tuples is None else np.asfortranarray(tuples))

    def annealed_in_fortran_order(self, tuples, generator):
        return annealed(self, np.asfortranarray(tuples), generator)

    monkeypatch.setattr(Incumbent, "offer", offer_in_fortran_order)
    monkeypatch.setattr(Annealer, "annealed", annealed_in_fortran_order)
    instance = axial.load(name)
    result = axial.solve(instance, time_limit=1)
    assert instance.cost(result.assignment) == result.cost
