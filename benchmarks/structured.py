"""Structured, tied and degenerate costs, as arrays in which inf forbids a tuple."""

from collections.abc import Callable

import numpy as np
from scipy.spatial.distance import cdist

Array = np.ndarray
Random = np.random.RandomState
Recipe = Callable[[int, Random], Array]
RECIPES: dict[str, Recipe] = {}


def recipe(function: Recipe) -> Recipe:
    RECIPES[function.__name__.replace("_", "-")] = function
    return function


def _cube(n: int, random: Random, values: int) -> Array:
    return random.randint(0, values, (n, n, n))


def _of_pairs(ij: Array, ik: Array, jk: Array) -> Array:
    return ij[:, :, None] + ik[:, None] + jk


def _of_points(points: Array, metric: str = "euclidean") -> Array:
    p, q, r = points
    return _of_pairs(cdist(p, q, metric), cdist(p, r, metric), cdist(q, r, metric))


def _of_kinds(n: int, random: Random, table: Array) -> Array:
    return table[np.ix_(*(random.randint(0, count, n) for count in table.shape))]


def _scores(n: int, random: Random, values: int) -> tuple[Array, ...]:
    """One number for each index, on axes that broadcast."""
    return np.ix_(*random.randint(1, values + 1, (3, n)))


def _share(n: int, per_index: float) -> float:
    return per_index / n**2


@recipe
def products(n: int, random: Random) -> Array:
    a, b, c = _scores(n, random, 10)
    return a * b * c


@recipe
def wide_products(n: int, random: Random) -> Array:
    a, b, c = _scores(n, random, 100)
    return a * b * c


@recipe
def negated_products(n: int, random: Random) -> Array:
    return -wide_products(n, random)


@recipe
def rank_two(n: int, random: Random) -> Array:
    return products(n, random) + products(n, random)


@recipe
def signed_rank_three(n: int, random: Random) -> Array:
    return np.einsum("ri,rj,rk->ijk", *random.randint(-3, 4, (3, 3, n)))


@recipe
def sums_of_products(n: int, random: Random) -> Array:
    a, b, c = _scores(n, random, 30)
    return a * b + a * c + b * c


@recipe
def additive(n: int, random: Random) -> Array:
    return sum(_scores(n, random, 1000))


@recipe
def path_distances(n: int, random: Random) -> Array:
    i, j, k = np.ix_(*(random.permutation(n) for _ in range(3)))
    return abs(i - j) + abs(j - k)


@recipe
def ranges(n: int, random: Random) -> Array:
    a, b, c = _scores(n, random, 50)
    return abs(a - b) + abs(a - c) + abs(b - c)


@recipe
def maxima(n: int, random: Random) -> Array:
    a, b, c = _scores(n, random, 100)
    return np.maximum(np.maximum(a, b), c)


@recipe
def balanced_sums(n: int, random: Random) -> Array:
    total = sum(_scores(n, random, 30))
    return abs(total - round(total.mean()))


@recipe
def squared_sums(n: int, random: Random) -> Array:
    return sum(_scores(n, random, 100)) ** 2


@recipe
def overtime(n: int, random: Random) -> Array:
    return np.maximum(sum(_scores(n, random, 40)) - 60, 0)


@recipe
def remainders(n: int, random: Random) -> Array:
    return sum(_scores(n, random, 100)) % 7


@recipe
def exclusive_or(n: int, random: Random) -> Array:
    a, b, c = _scores(n, random, 31)
    return a ^ b ^ c


@recipe
def one_score(n: int, random: Random) -> Array:
    return _of_points(random.normal(size=(3, n, 1)) + 0.3 * np.arange(3)[:, None, None])


@recipe
def repeated_points(n: int, random: Random) -> Array:
    points = random.rand(n // 2, 2)
    return _of_points(points[random.randint(0, len(points), (3, n))])


@recipe
def city_blocks(n: int, random: Random) -> Array:
    return _of_points(random.randint(0, 8, (3, n, 2)), "cityblock")


@recipe
def hamming(n: int, random: Random) -> Array:
    return _of_points(random.randint(0, 2, (3, n, 10)), "hamming")


@recipe
def tight_clusters(n: int, random: Random) -> Array:
    centres = random.rand(5, 2)
    return _of_points(centres[random.randint(0, 5, (3, n))] + 0.01 * random.randn(3, n, 2))


@recipe
def zero_one(n: int, random: Random) -> Array:
    return _cube(n, random, 2)


@recipe
def rare_zeros(n: int, random: Random) -> Array:
    return 1 * (random.rand(n, n, n) > _share(n, 5))


@recipe
def zero_one_pairs(n: int, random: Random) -> Array:
    return _of_pairs(*(1 * (random.rand(3, n, n) > 1.5 / n**0.6)))


@recipe
def ratings(n: int, random: Random) -> Array:
    return _of_pairs(*random.randint(1, 6, (3, n, n)))


@recipe
def tenths(n: int, random: Random) -> Array:
    return _of_pairs(*random.randint(0, 5, (3, n, n))) / 10


@recipe
def jittered_ratings(n: int, random: Random) -> Array:
    return 1000 * ratings(n, random) + _cube(n, random, 10)


@recipe
def signed_tenths(n: int, random: Random) -> Array:
    return tenths(n, random) - 0.3


@recipe
def nearly_tied(n: int, random: Random) -> Array:
    return ratings(n, random) + 1e-8 * random.rand(n, n, n)


@recipe
def wide_floats(n: int, random: Random) -> Array:
    return np.exp(20 * random.rand(n, n, n))


@recipe
def rankings(n: int, random: Random) -> Array:
    return _of_pairs(*np.argsort(random.rand(3, n, n), axis=2))


@recipe
def cyclic_latin_square(n: int, random: Random) -> Array:
    return np.sign(sum(np.ix_(*(random.permutation(n) for _ in range(3)))) % n)


@recipe
def weighted_latin_square(n: int, random: Random) -> Array:
    odd_n = n - 1 + n % 2
    return np.where(cyclic_latin_square(odd_n, random), np.inf, _cube(odd_n, random, 10))


@recipe
def odd(n: int, random: Random) -> Array:
    i, j, k = np.indices((n, n, n))
    return np.where((i + j + k + (i == 0)) % 2, np.inf, _cube(n, random, 100))


@recipe
def dear_parity(n: int, random: Random) -> Array:
    i, j, k = np.indices((n, n, n))
    return 200 * ((i + j + k + (i == 0)) % 2) + _cube(n, random, 100)


@recipe
def sparse_near_threshold(n: int, random: Random) -> Array:
    return np.where(random.rand(n, n, n) < _share(n, 7.5), _cube(n, random, 100), np.inf)


@recipe
def sparse_planted(n: int, random: Random) -> Array:
    is_allowed = random.rand(n, n, n) < _share(n, 5)
    is_allowed[np.arange(n), random.permutation(n), random.permutation(n)] = True
    return np.where(is_allowed, _cube(n, random, 100), np.inf)


@recipe
def bands(n: int, random: Random) -> Array:
    i, j, k = np.indices((n, n, n))
    return np.where((abs(i - j) <= 2) & (abs(j - k) <= 2), _cube(n, random, 100), np.inf)


@recipe
def chained_blocks(n: int, random: Random) -> Array:
    """Many small problems, which only dear tuples link."""
    i, j, k = np.indices((n, n, n)) // 5
    return np.where((i == j) & (j == k), 0, 100) + _cube(n, random, 100)


@recipe
def kinds(n: int, random: Random) -> Array:
    return _of_kinds(n, random, _cube(4, random, 100))


@recipe
def many_kinds(n: int, random: Random) -> Array:
    return _of_kinds(n, random, _cube(n // 2, random, 1000))


@recipe
def noisy_kinds(n: int, random: Random) -> Array:
    return 10 * kinds(n, random) + _cube(n, random, 4)


@recipe
def kinds_with_wages(n: int, random: Random) -> Array:
    return kinds(n, random) / 7 + random.rand(n, 1, 1)


@recipe
def kinds_on_one_axis(n: int, random: Random) -> Array:
    return random.randint(0, 1000, (n, n, 3))[:, :, random.randint(0, 3, n)]


@recipe
def forbidden_kinds(n: int, random: Random) -> Array:
    table = np.where(random.rand(6, 6, 6) < 0.85, np.inf, _cube(6, random, 10))
    return _of_kinds(n, random, table)


@recipe
def symmetric(n: int, random: Random) -> Array:
    """The three axes are one set, and a tuple costs the same in any order."""
    return _cube(n, random, 1000)[tuple(np.sort(np.indices((n, n, n)), axis=0))]


@recipe
def big_m(n: int, random: Random) -> Array:
    return np.where(random.rand(n, n, n) < _share(n, 5), _cube(n, random, 100), 10**6)


@recipe
def numerical_matching(n: int, random: Random) -> Array:
    """A tuple is allowed if its scores add up to one total, which some solution does."""
    a, b = random.randint(0, 2 * n, (2, n))
    c = random.permutation(a + random.permutation(b))
    return np.where(a[:, None, None] + b[:, None] == c, _cube(n, random, 100), np.inf)


@recipe
def signed_sums(n: int, random: Random) -> Array:
    """As in a Skolem sequence, k is the sum of i and j or their difference."""
    i, j, k = np.indices((n, n, n)) + 1
    return np.where((i + j == k) | (abs(i - j) == k), _cube(n, random, 100), np.inf)


@recipe
def linked_gadgets(n: int, random: Random) -> Array:
    """Each block of two indices has a cheap half-integral solution, and no cheap whole one."""
    i, j, k = np.indices((n, n, n))
    is_cheap = (i // 2 == j // 2) & (j // 2 == k // 2) & ((i + j + k) % 2 == 0)
    is_near = (abs(i - j) <= 3) & (abs(j - k) <= 3)
    return np.where(is_near, np.where(is_cheap, 0, 100) + _cube(n, random, 20), np.inf)


@recipe
def nearly_separate_blocks(n: int, random: Random) -> Array:
    i, j, k = np.indices((n, n, n)) // 8
    is_allowed = ((i == j) & (j == k)) | (random.rand(n, n, n) < _share(n, 0.5))
    return np.where(is_allowed, _cube(n, random, 10_000), np.inf)


@recipe
def narrow_bands(n: int, random: Random) -> Array:
    i, j, k = np.indices((n, n, n))
    is_near = (abs(i - j) <= 3) & (abs(j - k) <= 3) & (abs(i - k) <= 3)
    is_allowed = (is_near & (random.rand(n, n, n) < 0.2)) | ((i == j) & (j == k))
    return np.where(is_allowed, _cube(n, random, 1000), np.inf)


@recipe
def sparse_feasibility(n: int, random: Random) -> Array:
    return np.where(random.rand(n, n, n) < _share(n, 8), 0, np.inf)


@recipe
def union_of_solutions(n: int, random: Random) -> Array:
    costs = np.full((n, n, n), np.inf)
    for _ in range(6):
        costs[np.arange(n), random.permutation(n), random.permutation(n)] = random.randint(0, 9, n)
    return costs


@recipe
def cheap_triangles(n: int, random: Random) -> Array:
    """Pairs are near or far, as in Crama and Spieksma's third type."""
    return _of_pairs(*(1 + (random.rand(3, n, n) > 1.2 / n ** (2 / 3))))
