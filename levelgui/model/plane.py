"""The inputs of the plane tools. As surveyors have it, x is north and y is east."""

from typing import Annotated, Literal

from msgspec import Meta

from levelgui.model.record import Metres, Record, Sigma
from levelgui.model.studies import Amount, Positive, Repetitions

MOST_SIDES = 200
Scheme = Literal["standard", "angles", "triangles"]
Distance = Annotated[float, Meta(ge=0.1, le=1e5)]
Seconds = Annotated[float, Meta(ge=0.01, le=36_000)]
Error = Annotated[float, Meta(ge=1e-5, le=10)]


class Vertex(Record, frozen=True, array_like=True):
    x: Metres
    y: Metres


class Traverse(Record, frozen=True, omit_defaults=False):
    """Both ends and both end bearings are fixed."""

    sides: Annotated[int, Meta(ge=2, le=MOST_SIDES)] = 10
    length_m: Distance = 1000.0
    vertices: tuple[Vertex, ...] = ()  # if given, they replace the straight traverse
    sigma_angle_arcsec: Seconds = 2.0
    sigma_side_m: Error = 0.02
    scheme: Scheme = "standard"
    target_offset_m: Distance = 1000.0  # to the known targets of the extra angles
    triangle_offset_m: Distance = 2.0
    goal: Literal["accuracy", "budget"] = "accuracy"
    accuracy_m: Sigma = 0.025
    budget: Positive = 100.0
    angle_cost: Positive = 1.0
    side_cost: Positive = 2.71
    angle_setup: Amount = 0.0  # paid once at each station, however often its angle is measured
    side_setup: Amount = 0.0
    target: Annotated[int, Meta(ge=2, le=MOST_SIDES)] | None = None  # the number of a vertex; None: the weakest
    # The target's M² = angle_influence·m_β² + side_influence·m_s², in cm and ″. Together they replace the shape.
    angle_influence: Positive | None = None
    side_influence: Positive | None = None
    most_repetitions: Repetitions = 20


class Footing(Record, frozen=True, omit_defaults=False):
    """R and S lie on the extension of side AB of the rectangle ABCD, in the order R, A, B, S."""

    name: str
    r_x: Metres
    r_y: Metres
    s_x: Metres
    s_y: Metres
    ar_m: Distance
    bs_m: Distance
    ab_m: Distance
    bc_m: Distance
    side: Literal["right", "left"] = "right"  # of C and D, looking from R to S


class Footings(Record, frozen=True, omit_defaults=False):
    """The limit errors default to those of Zhilin and Baikalova."""

    rows: tuple[Footing, ...] = ()
    gnss_m: Error = 0.02
    tape_m: Error = 0.05
    size_m: Error = 0.005
    alignment: Literal["angle", "corridor"] = "angle"
    angle_arcsec: Seconds = 60.0
    corridor_m: Error = 0.01


# "Optimal measurement plan" gives its traverse's influence coefficients, but no coordinates.
PAPER_TRAVERSE = Traverse(sides=7, sigma_angle_arcsec=10.0, angle_influence=0.0316, side_influence=1.71)
PAPER_FOOTING = Footing("1", 7788.905, 7276.036, 7769.764, 7259.235, 9.05, 8.22, 8.10, 8.10)
