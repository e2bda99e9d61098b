"""Connected components, held against SciPy's."""

import numpy as np
import pytest
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from axial.combiner._components import row_components


@pytest.mark.parametrize("seed", range(20))
def test_components_are_numbered_in_the_order_of_their_least_rows(seed):
    random = np.random.default_rng(seed)
    size = 60
    rows = random.integers(0, size, (random.integers(40), random.integers(2, 5)))
    firsts = np.repeat(rows[:, 0], rows.shape[1])
    graph = coo_array((np.ones(rows.size), (firsts, rows.ravel())), shape=(size, size))
    count, labels = connected_components(graph, directed=False)
    own_count, own_labels = row_components(rows, size)
    assert (own_count, own_labels.tolist()) == (count, labels.tolist())
