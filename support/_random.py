"""A random generator that is plain integer arithmetic, so that no numpy release can change it."""

import hashlib
import math

import numpy as np

from ._arrays import Array

# The constants of SplitMix64.
_GOLDEN_GAMMA = np.uint64(0x9E3779B97F4A7C15)
_FIRST_MIXER = np.uint64(0xBF58476D1CE4E5B9)
_SECOND_MIXER = np.uint64(0x94D049BB133111EB)


class RandomGenerator:
    """SplitMix64 (Steele, Lea and Flood, 2014), seeded with the SHA-256 of its key."""

    def __init__(self, *key: int | str) -> None:
        digest = hashlib.sha256("/".join(map(str, key)).encode()).digest()
        self._seed = np.uint64(int.from_bytes(digest[:8], "little"))
        self._drawn = 0

    def words(self, *shape: int) -> Array:
        """The next 64-bit words."""
        first = self._drawn + 1
        self._drawn += math.prod(shape)
        z = np.arange(first, self._drawn + 1, dtype=np.uint64) * _GOLDEN_GAMMA
        z += self._seed
        z = (z ^ (z >> np.uint64(30))) * _FIRST_MIXER
        z = (z ^ (z >> np.uint64(27))) * _SECOND_MIXER
        return np.reshape(z ^ (z >> np.uint64(31)), shape)

    def below(self, limit: int, *shape: int) -> Array:
        """Integers from 0 to `limit - 1`. Their bias is at most limit / 2**64."""
        return (self.words(*shape) % np.uint64(limit)).astype(np.int64)

    def fractions(self, *shape: int) -> Array:
        """Floats above 0 and below 1."""
        return (self.below(2**52, *shape) + 0.5) / 2**52

    def fraction(self) -> float:
        return float(self.fractions(1)[0])

    def permutations(self, *shape: int) -> Array:
        """A random permutation along the last axis."""
        return np.argsort(self.words(*shape), axis=-1, kind="stable")
