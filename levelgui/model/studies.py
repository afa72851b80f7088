"""The inputs of the monitoring and planning workspaces. They are saved in full, like the settings."""

from typing import Annotated, Literal

from msgspec import Meta

from levelgui.model.record import Count, Name, Record, Sigma

Positive = Annotated[float, Meta(ge=1e-9, le=1e9)]
Amount = Annotated[float, Meta(ge=0, le=1e9)]
Repetitions = Annotated[int, Meta(ge=1, le=50)]


class MarkPair(Record, frozen=True):
    first: Name
    second: Name
    distance_m: Positive | None = None  # None: from the coordinates


class Structure(Record, frozen=True):
    name: Name
    marks: tuple[str, ...] = ()


class Monitoring(Record, frozen=True, omit_defaults=False):
    reference: Annotated[int, Meta(ge=0)] = 0  # index of a cycle
    datum: Literal["auto", "given", "benchmarks", "group"] = "auto"
    stable: tuple[str, ...] = ()  # ticked by the user; they overrule `datum`
    warning_m: Sigma | None = None
    alarm_m: Sigma | None = None
    warning_per_year_m: Sigma | None = None
    alarm_per_year_m: Sigma | None = None
    table_sigma_m: Sigma = 0.0003  # of a height that comes from a table of results
    pairs: tuple[MarkPair, ...] = ()
    profile: tuple[str, ...] = ()
    tilt_one_in: Positive | None = None  # the limit of a differential settlement is its distance over this
    structures: tuple[Structure, ...] = ()
    conclusion: str = ""

    @property
    def limits_marks(self) -> bool:
        """Whether any limit is set on a single mark's movement."""
        return bool(self.warning_m or self.alarm_m or self.warning_per_year_m or self.alarm_per_year_m)


class Planning(Record, frozen=True, omit_defaults=False):
    # Accuracy calculator and programme designer.
    kind: Literal["precise_short", "precise", "first_short", "first", "second", "own"] = "first"
    stations: Count = 10
    random_m: dict[str, Amount] = {}  # noqa: RUF012 (the own kind's error budget, by component)
    systematic_m: dict[str, Amount] = {}  # noqa: RUF012
    double: bool = True  # the own kind measures each station twice over
    stations_per_km: Positive = 10.0
    velocity_per_year_m: Sigma = 0.002
    length_m: Positive | None = None  # of a run, besides the paper's lengths
    interval_months: Positive | None = None  # between cycles, besides the paper's intervals
    # Least-cost plan.
    scope: Literal["planned", "all"] = "planned"
    grouping: Literal["run", "class"] = "run"
    goal: Literal["accuracy", "budget"] = "accuracy"
    accuracy_m: Sigma = 0.0005
    budget: Positive = 200.0
    targets: tuple[str, ...] = ()  # empty: every mark
    cost_per_station: Amount = 1.0
    cost_per_km: Amount = 0.0
    cost_per_run: Amount = 0.0  # paid once, however often the run is measured
    class_costs: dict[str, Positive] = {}  # noqa: RUF012 (a factor on the cost of a repetition)
    most_repetitions: Repetitions = 8
    may_drop: bool = False
    keep_locatable: bool = False
