"""The base of all stored data, and the bounds on its numbers."""

from typing import Annotated

from msgspec import Meta, Struct

# Far beyond any survey, yet small enough that squares and weights stay finite.
LARGEST_M = 1e9
SMALLEST_SIGMA_M = 1e-9
LARGEST_SIGMA_M = 1e3
MOST_STATIONS = 10_000_000

Metres = Annotated[float, Meta(ge=-LARGEST_M, le=LARGEST_M)]
Length = Annotated[float, Meta(ge=0, le=LARGEST_M)]
Sigma = Annotated[float, Meta(ge=SMALLEST_SIGMA_M, le=LARGEST_SIGMA_M)]
Count = Annotated[int, Meta(ge=1, le=MOST_STATIONS)]
Celsius = Annotated[float, Meta(ge=-100, le=150)]
Name = Annotated[str, Meta(min_length=1)]


class Record(Struct, frozen=True, omit_defaults=True, forbid_unknown_fields=True, gc=False):
    """Defaults are left out of project files, so a default is part of the format: never change one.

    Records cannot form cycles, so the garbage collector is spared a look at a million of them.
    """
