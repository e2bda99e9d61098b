"""Problems beyond the frontier, as the plain arrays that every solver starts from."""

from dataclasses import dataclass, field
from decimal import Decimal
from itertools import combinations
from pathlib import Path
from typing import Any

import numpy as np
from scipy.spatial.distance import cdist

import axial

CONTEST = Path(__file__).parents[2] / "shared/data/spoc4/matching-i.txt"
CONTEST_INDICES = 5000  # On each axis.
_CONTEST_TUPLES_PER_INDEX = 5
_REWARD = 1000  # For each triple of a cohort, so that their number comes first.
Array = np.ndarray[Any, Any]
Rules = dict[str, Any]  # As `axial.solve` takes them.


@dataclass
class Dense:
    array: Array
    rules: Rules = field(default_factory=dict)

    @property
    def shape(self) -> tuple[int, ...]:
        return self.array.shape

    def instance(self) -> axial.Instance:
        return axial.Instance(self.array)

    def costs_of(self, tuples: Array) -> Array:
        return self.array[tuple(tuples.T)]


@dataclass
class Pairwise:
    """The matrix of each pair of axes, in the order of `combinations`."""

    matrices: dict[tuple[int, int], Array]
    rules: Rules = field(default_factory=dict)

    @property
    def shape(self) -> tuple[int, ...]:
        others = [matrix.shape[1] for (a, _), matrix in self.matrices.items() if a == 0]
        return (len(self.matrices[0, 1]), *others)

    def instance(self) -> axial.Instance:
        return axial.Instance.from_pairwise(*self.matrices.values())

    def costs_of(self, tuples: Array) -> Array:
        costs = [matrix[tuples[:, a], tuples[:, b]] for (a, b), matrix in self.matrices.items()]
        return np.sum(costs, axis=0)

    def between(self, a: int, b: int) -> Array:
        """The matrix with axis a down and axis b across."""
        if a < b:
            return self.matrices[a, b]
        return self.matrices[b, a].T


@dataclass
class Listed:
    """The allowed tuples, with their weights as decimals."""

    tuples: Array
    weights: Array
    shape: tuple[int, ...]
    rules: Rules = field(default_factory=lambda: {"maximize": True, "partial": True})

    def instance(self) -> axial.Instance:
        return axial.Instance.from_tuples(self.tuples, self.weights, self.shape)


Case = Dense | Pairwise | Listed


def uniform(n: int, seed: int) -> Dense:
    return Dense(np.random.RandomState(seed).randint(0, 10_001, (n, n, n)))


def clique(n: int, seed: int, *, axes: int) -> Pairwise:
    """One matrix on 1..100 per pair of axes."""
    rng = np.random.RandomState(seed)
    return Pairwise({pair: rng.randint(1, 101, (n, n)) for pair in combinations(range(axes), 2)})


def points(n: int, seed: int, *, dimensions: int, axes: int = 3) -> Pairwise:
    """Distances between normal clouds."""
    rng = np.random.RandomState(seed)
    clouds = [rng.normal(size=(n, dimensions)) for _ in range(axes)]
    return _distances(clouds, "euclidean")


def views(n: int, seed: int, *, axes: int, noise: float) -> Pairwise:
    """Squared distances between shuffled, noisy copies of one cloud."""
    rng = np.random.RandomState(seed)
    truth = rng.normal(size=(n, 3))
    clouds = [rng.permutation(truth + noise * rng.normal(size=(n, 3))) for _ in range(axes)]
    return _distances(clouds, "sqeuclidean")


def recordings(n: int, seed: int, *, axes: int) -> Pairwise:
    """Noisy views with missed and spurious items. Index 0 is the dummy, and a near pair gains."""
    rng = np.random.RandomState(seed)
    truth = rng.normal(size=(n, 5))
    clouds = []
    for _ in range(axes):
        seen = (truth + 0.3 * rng.normal(size=truth.shape))[rng.rand(n) >= 0.15]
        clouds.append(rng.permutation(np.vstack([seen, rng.normal(size=(int(0.15 * n), 5))])))
    distances = _distances(clouds, "sqeuclidean").matrices
    matrices = {pair: np.pad(matrix - 2.5, (1, 0)) for pair, matrix in distances.items()}
    return Pairwise(matrices, {"dummy": 0})


def _distances(clouds: list[Array], metric: Any) -> Pairwise:
    pairs = combinations(range(len(clouds)), 2)
    return Pairwise({(a, b): cdist(clouds[a], clouds[b], metric) for a, b in pairs})


def cohort(n: int, seed: int, *, strata: int = 30, caliper: float = 0.25) -> Pairwise:
    """Three study arms, as 4,000 to 5,500 to 9,800, of which the first has n people.

    A pair is forbidden across strata, or beyond the caliper on its score.
    """
    rng = np.random.RandomState(seed)
    shares = rng.dirichlet(np.ones(strata) * 2)
    traits = []
    stratum = []
    for arm, size in enumerate((n, n * 5500 // 4000, n * 9800 // 4000)):
        traits.append(rng.normal(size=(size, 2)) + 0.4 * arm)
        stratum.append(rng.choice(strata, size, p=shares))
    matrices = {}
    for (a, b), weights in {(0, 1): [1, 0], (0, 2): [0.6, 0.8], (1, 2): [0, 1]}.items():
        distance = abs((traits[a] @ weights)[:, None] - traits[b] @ weights)
        distance[(distance > caliper) | (stratum[a][:, None] != stratum[b])] = np.inf
        matrices[a, b] = distance
    matrices[0, 1] -= _REWARD
    return Pairwise(matrices, {"partial": True})


def survey(n: int, seed: int, *, caliper: float = 0.25) -> Pairwise:
    """Three arms of n people. Most covariates are categories, so many have the same scores.

    Each two arms have their own propensity score. Strata are by age, sex and origin.
    """
    rng = np.random.RandomState(seed)
    age = rng.randint(19, 90, n)
    sex = rng.randint(0, 2, n)
    origin = rng.choice(3, n, p=[0.72, 0.18, 0.10])
    factors = [rng.choice(k, n, p=rng.dirichlet(np.ones(k) * 2)) for k in (3, 4, 5, 4, 5)]
    indicators = [np.eye(factor.max() + 1)[factor] for factor in [origin, *factors]]
    traits = np.column_stack([(age - 54) / 20, sex, *indicators])
    liking = traits @ rng.normal(scale=0.3, size=(traits.shape[1], 3))
    arm = (liking - liking.mean(0) + [0, 0.2, 0.7] + rng.gumbel(size=(n, 3))).argmax(1)
    stratum = (age - 19) * 5 // 71 * 6 + sex * 3 + origin
    matrices = {}
    for a, b in combinations(range(3), 2):
        first, second = arm == a, arm == b
        either = first | second
        score = traits @ np.linalg.lstsq(traits[either], first[either].astype(float))[0]
        distance = abs(score[first][:, None] - score[second]) / score[either].std()
        distance[(distance > caliper) | (stratum[first][:, None] != stratum[second])] = np.inf
        matrices[a, b] = distance
    return Pairwise(matrices, {"most_tuples": True})


def contest(n: int, _seed: int) -> Listed:
    """The contest file's tuples among the first n indices of each axis. It counts from 1."""
    words = np.loadtxt(CONTEST, dtype=str)
    tuples = words[:, :3].astype(int) - 1
    weights = np.array([Decimal(word) for word in words[:, 3]])
    kept = (tuples < n).all(axis=1)
    return Listed(tuples[kept], weights[kept], (n, n, n))


def like_contest(n: int, seed: int) -> Listed:
    """As in the file, each index is in five tuples, and weights are uniform on 0.000..10.000.

    A tuple that is drawn twice, which is rare, is listed once.
    """
    rng = np.random.RandomState(seed)
    indices = np.repeat(np.arange(n), _CONTEST_TUPLES_PER_INDEX)
    drawn = np.column_stack([rng.permutation(indices) for _ in range(3)])
    tuples = rng.permutation(np.unique(drawn, axis=0))
    thousandths = rng.randint(0, 10_001, len(tuples)).tolist()
    weights = np.array([Decimal(number).scaleb(-3) for number in thousandths])
    return Listed(tuples, weights, (n, n, n))
