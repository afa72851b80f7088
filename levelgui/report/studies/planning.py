"""Expected accuracy, the monitoring programme and the least-cost plan as blocks."""

from collections.abc import Callable

import numpy as np

from levelgui.drawing.colours import BLUE, GREY, RED
from levelgui.engine.analysis import Analysis
from levelgui.engine.planning import LevelingPlan, Option, Solution, intervals, kinds, network_errors, programme
from levelgui.engine.reliability import noncentrality
from levelgui.i18n import _
from levelgui.model import InputError, Project
from levelgui.model.values import natural
from levelgui.progress import Progress
from levelgui.report.document import (
    Block,
    Chart,
    Column,
    Paragraph,
    Plot,
    Series,
    Table,
    Unit,
    fixed,
    mm,
    percent,
    pick,
    plain,
)
from levelgui.report.network import (
    hiding_messages,
    mark_columns,
    network_lines,
    planned_blocks,
    run_columns,
    unchecked_message,
)

EXPECTED_RUN_KEYS = "start end station_count sigma_m redundancy found mdb min max external identifiable"


def kind_names() -> dict[str, str]:
    return {
        "precise_short": _("Precise, sights to 25 m"),
        "precise": _("Precise, sights to 50 m"),
        "first_short": _("Class I, sights to 25 m"),
        "first": _("Class I, sights to 50 m"),
        "second": _("Class II, sights to 75 m"),
        "own": _("Own error budget"),
    }


def _against_fixed(expected: Analysis) -> bool:
    """A weighted benchmark's error is in the heights, but not in a displacement."""
    return all(mark.role != "weighted" for mark in expected.project.marks.values())


def expected_mark_columns(expected: Analysis) -> list[Column]:
    def change(name: str) -> float | None:
        return 2**0.5 * 1e3 * float(expected.height_sd_apriori[expected.network.index[name]]) or None

    columns = pick(mark_columns(expected.project, expected), "name role sd_apriori")
    return [*columns, *[Column("change", _("SD of a displacement, mm"), change, 2)] * _against_fixed(expected)]


def expectation_summary(expected: Analysis) -> list[str]:
    if not expected.network.runs:
        return [_("Draw the runs that you plan with Add run, and leave their Δh blank.")]
    weakest = int(expected.height_sd_apriori.argmax())
    text = _("The weakest height will be {mark}, with an SD of {sd} mm.")
    lines = [text.format(mark=expected.network.names[weakest], sd=mm(expected.height_sd_apriori[weakest], 2))]
    text = _("Its displacement between two such cycles will have an SD of {sd} mm.")
    lines += [text.format(sd=mm(2**0.5 * expected.height_sd_apriori[weakest], 2))] * _against_fixed(expected)
    lines += [unchecked_message(expected).text] if expected.unchecked else []
    return [*lines, *(message.text for message in hiding_messages(expected)), *network_lines(expected)]


def expectation_blocks(expected: Analysis) -> list[Block]:
    project = expected.project
    return [
        *map(Paragraph, expectation_summary(expected)),
        Table.of(expected_mark_columns(expected), sorted(expected.network.names, key=natural)),
        Table.of(pick(run_columns(Unit.of(project.settings), expected), EXPECTED_RUN_KEYS), expected.network.runs),
    ]


def accuracy_blocks(project: Project) -> list[Block]:
    planning, names = project.planning, kind_names()
    n, known = planning.stations, kinds(planning)
    chosen = next((kind for kind in known if kind.key == planning.kind), None)
    if chosen is None:
        raise InputError(_("Enter at least one error in the budget."))
    lead = _(
        "Stations in the run: {n}. Its height difference will have an error of {height} mm, "
        "and a displacement between two cycles {change} mm."
    )
    columns = [
        Column("kind", _("Kind"), lambda k: names[k.key]),
        Column("random", _("η, mm"), lambda k: k.random * 1e3, 3, _("Random error of one station.")),
        Column("systematic", _("s, mm"), lambda k: k.systematic * 1e3, 3, _("Systematic error of one station.")),
        Column("height", _("Error of Δh, mm"), lambda k: k.height_error(n) * 1e3, 2),
        Column("change", _("Error of a displacement, mm"), lambda k: k.displacement_error(n) * 1e3, 2),
    ]
    counts = np.unique(np.linspace(1, max(30, 2 * n), 60).round())
    curves = [
        Series(title, counts, np.array([error(int(count)) for count in counts]) * 1e3, BLUE, line)  # type: ignore[arg-type]
        for title, error, line in (
            (_("Displacement"), chosen.displacement_error, "solid"),
            (_("Height difference"), chosen.height_error, "dashed"),
        )
    ]
    return [
        Paragraph(
            "", lead.format(n=n, height=mm(chosen.height_error(n), 2), change=mm(chosen.displacement_error(n), 2))
        ),
        Table.of(columns, known, lambda kind: kind is chosen),
        Plot(Chart(_("Stations"), _("Error, mm"), curves, from_zero=True), names[chosen.key]),
    ]


def _network_table(project: Project, cycle: int, progress: Progress) -> list[Block]:
    names, settings = kind_names(), project.settings
    months = 12 * noncentrality(settings.alpha, settings.power) / project.planning.velocity_per_year_m
    columns = [
        Column("kind", _("Kind"), lambda row: names[row[0].key]),
        Column("mark", _("Weakest mark"), lambda row: row[1]),
        Column("change", _("Error of a displacement, mm"), lambda row: row[2] * 1e3, 2),
        Column("interval", _("Interval needed, months"), lambda row: row[2] * months, 1),
    ]
    rows = list(network_errors(project, cycle, progress))
    return [Table.of(columns, rows, caption=_("This project's network, with its planned runs"))] if rows else []


def programme_blocks(project: Project, cycle: int, progress: Progress) -> list[Block]:
    planning, names, unit = project.planning, kind_names(), Unit.of(project.settings)
    options = list(programme(planning, project.settings))

    def at(position: int) -> Callable[[Option], str]:
        return lambda o: f"{percent(o.power[position])} ({fixed(o.index[position], 2) or '–'})"

    first = [
        Column("kind", _("Kind"), lambda o: names[o.kind.key]),
        *unit.columns([Column("length", _("Length, m"), lambda o: o.length_m, 0)]),
    ]
    errors = [
        Column("stations", _("Stations"), lambda o: o.stations, 0),
        Column("height", _("Error of Δh, mm"), lambda o: o.height_error * 1e3, 2),
        Column("change", _("Error of a displacement, mm"), lambda o: o.error * 1e3, 2),
    ]
    chances = [
        Column(str(i), _("{months} months").format(months=plain(round(12 * years, 2))), at(i), 0)
        for i, years in enumerate(intervals(planning))
    ]
    wait = Column("interval", _("Interval needed, months"), lambda o: 12 * o.interval, 1)
    velocity, power = mm(planning.velocity_per_year_m), percent(project.settings.power)
    length = planning.length_m or max(option.length_m for option in options)
    enough = [o for o in options if o.length_m == length and o.interval <= 1]
    if enough:
        plainest = max(enough, key=lambda o: o.error)
        text = _(
            "{velocity} mm a year over a run of {length}: the plainest kind that detects it within a year "
            "is “{kind}”, with cycles {months} months apart."
        )
        lead = text.format(
            velocity=velocity,
            length=unit.text(length),
            kind=names[plainest.kind.key],
            months=fixed(12 * plainest.interval, 1),
        )
    else:
        lead = _(
            "{velocity} mm a year over a run of {length} cannot be detected within a year. "
            "Shorten the run or wait longer."
        ).format(velocity=velocity, length=unit.text(length))
    note = _(
        "Each cell gives the chance that a test detects the movement after that time, and in brackets the source "
        "paper's "
        "“probability”, which is an index (1 − error/movement). The interval needed gives a chance of {power}."
    )
    return [
        Paragraph("", lead),
        *_network_table(project, cycle, progress),
        Table.of([*first, *chances, wait], options, lambda o: o.interval <= 1, _("Chance of detection")),
        Paragraph(note.format(power=power), style="note"),
        Table.of(first + errors, options, caption=_("Errors of a single run")),
    ]


def solution_blocks(solution: Solution) -> list[Block]:
    """For any model: the plan against the uniform one, and what accuracy costs."""
    lead = _("The plan costs {cost} and gives {sd} mm.").format(
        cost=plain(round(solution.cost, 2)), sd=mm(solution.sd, 2)
    )
    if solution.uniform:
        cost, sd = solution.uniform_curve[solution.uniform - 1]
        text = _("The uniform plan, everything × {times}, costs {cost} and gives {sd} mm.")
        text = text.format(times=solution.uniform, cost=plain(round(cost, 2)), sd=mm(sd, 2))
    else:
        text = _("No uniform plan meets this goal.")
    proof = (
        _("No better plan exists.")
        if solution.proved
        else _("It is the best plan found; a slightly better one may exist.")
    )
    uniform = solution.uniform_curve[np.isfinite(solution.uniform_curve[:, 1])]
    series = [
        Series(_("Best plans found"), solution.curve[:, 0], solution.curve[:, 1] * 1e3, BLUE),
        Series(_("Uniform plans"), uniform[:, 0], uniform[:, 1] * 1e3, GREY, "dashed", "o"),
        Series(_("This plan"), np.array([solution.cost]), np.array([solution.sd * 1e3]), RED, None, "t"),
    ]
    return [Paragraph(f"{proof} {text}", lead), Plot(Chart(_("Cost"), _("Largest SD, mm"), series, from_zero=True))]


def plan_blocks(plan: LevelingPlan, unit: Unit) -> list[Block]:
    confirmed = _("A pre-analysis of the plan confirms {sd} mm, with P₁ = {p1}.")
    columns = [
        Column("start", _("From"), lambda i: plan.runs[i].start),
        Column("end", _("To"), lambda i: plan.runs[i].end),
        Column("stations", _("Stations"), lambda i: plan.runs[i].station_count, 0),
        Column("class", _("Class"), lambda i: plan.runs[i].class_name),
        Column("times", _("Repetitions"), lambda i: int(plan.repetitions[i]), 0),
        Column("cost", _("Cost"), lambda i: float(plan.costs[i]), 1),
    ]
    summary, curve = solution_blocks(plan.solution)
    check = Paragraph(confirmed.format(sd=mm(plan.confirmed_sd, 2), p1=fixed(plan.confirmed.reliability.p1, 2)))
    return [summary, check, curve, Table.of(columns, range(len(plan.runs))), *planned_blocks(plan.work, unit)]
