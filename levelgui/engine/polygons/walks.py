"""Many walks in two arrays: chains along edges, or circuits along chains."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain

import numpy as np
from scipy import sparse

from levelgui.arrays import Floats, Ints, ranges

# A step is 2·index for forwards and 2·index + 1 for backwards, of an edge or of a chain.
Steps = list[int]


@dataclass(frozen=True, eq=False)
class Walks:
    """Walk i is `steps[first[i]:first[i + 1]]`. None is empty."""

    steps: Ints
    first: Ints

    @classmethod
    def sized(cls, steps: Ints, sizes: Ints) -> "Walks":
        return cls(steps, np.append(0, np.cumsum(sizes)))

    @classmethod
    def of(cls, walks: Sequence[Steps]) -> "Walks":
        return cls.sized(np.fromiter(chain.from_iterable(walks), np.intp), np.fromiter(map(len, walks), np.intp))

    def __len__(self) -> int:
        return len(self.first) - 1

    def __getitem__(self, walk: int) -> Ints:
        return self.steps[self.first[walk] : self.first[walk + 1]]

    def __add__(self, other: "Walks") -> "Walks":
        return Walks(np.append(self.steps, other.steps), np.append(self.first, other.first[1:] + self.first[-1]))

    @cached_property
    def sizes(self) -> Ints:
        return np.diff(self.first)

    @cached_property
    def members(self) -> Ints:
        """The edge or chain of each step."""
        return self.steps >> 1

    @property
    def lasts(self) -> Ints:
        """The member that each walk ends by."""
        return self.members[self.first[1:] - 1]

    @cached_property
    def signs(self) -> Floats:
        return 1.0 - 2 * (self.steps & 1)

    def take(self, walks: Ints) -> "Walks":
        return Walks.sized(self.steps[ranges(self.first[walks], self.sizes[walks])], self.sizes[walks])

    def total(self, values: Floats, signed: bool = False) -> Floats:
        """Per walk, of its members' values."""
        terms = values[self.members]
        return np.add.reduceat(terms * self.signs if signed else terms, self.first[:-1])

    def matrix(self, members: int) -> sparse.csr_array:
        """Walks by members: 1 forwards, -1 backwards."""
        return sparse.csr_array((self.signs, self.members, self.first), shape=(len(self), members), copy=True)

    def spelled_out(self, parts: "Walks") -> "Walks":
        """With each step replaced by the steps of its part."""
        sizes, backwards = parts.sizes[self.members], self.steps & 1
        # Counting up from minus the last place, and dropping the sign, counts down.
        starts = np.where(backwards, 1 - parts.first[self.members + 1], parts.first[self.members])
        steps = parts.steps[abs(ranges(starts, sizes))] ^ np.repeat(backwards, sizes)
        return Walks(steps, np.append(0, np.cumsum(sizes))[self.first])
