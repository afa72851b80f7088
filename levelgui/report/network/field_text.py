"""Field checks and corrections in words and tables."""

from collections.abc import Iterable

from levelgui.engine.analysis import Analysis
from levelgui.engine.field import Breach
from levelgui.i18n import _
from levelgui.report.document import Column, Unit, mm, unit_names

_SMALL = ("difference", "forward_back", "stored")


def breach_names() -> dict[str, str]:
    return {
        "forward_back": _("forward and back disagree"),
        "difference": _("double readings disagree"),
        "stored": _("readings differ from stored heights"),
        "long_sight": _("sight too long"),
        "short_sight": _("sight too short"),
        "imbalance": _("sights unbalanced"),
        "summed_imbalance": _("imbalance builds up"),
        "low_reading": _("reading too low"),
    }


def breach_amount(breach: Breach, value: float, unit: Unit) -> str:
    return f"{mm(value, 2)} {_('mm')}" if breach.kind in _SMALL else unit.text(value, 2)


def breach_summary(breaches: Iterable[Breach]) -> str:
    kinds = dict.fromkeys(breach.kind for breach in breaches)
    return ", ".join(breach_names()[kind] for kind in kinds) if kinds else ""


def breach_columns(unit: Unit) -> list[Column]:
    names = breach_names()

    def shown(breach: Breach, value_m: float) -> float:
        return value_m / (1e-3 if breach.kind in _SMALL else unit.metres)

    def row(breach: Breach) -> int | None:
        return breach.run.row if breach.station is None else breach.run.stations[breach.station].row

    return [
        Column("run", _("Run"), lambda b: b.run.label),
        Column("station", _("Station"), lambda b: None if b.station is None else b.station + 1, 0),
        Column("kind", _("Check"), lambda b: names[b.kind]),
        Column("value", _("Found"), lambda b: shown(b, b.value_m), 2),
        Column("limit", _("Limit"), lambda b: shown(b, b.limit_m) if b.limit_m else None, 2),
        Column("unit", _("Unit"), lambda b: _("mm") if b.kind in _SMALL else unit_names()[unit.key]),
        Column("file", _("File"), lambda b: b.run.file),
        Column("row", _("Row"), row, 0),
    ]


def pair_columns(unit: Unit) -> list[Column]:
    return unit.columns(
        [
            Column("start", _("From"), lambda p: p.forward.start),
            Column("end", _("To"), lambda p: p.forward.end),
            Column("length", _("Length, m"), lambda p: p.length_m, 1),
            Column("forward", _("Forward, m"), lambda p: p.forward.dh_m, 5, signed=True),
            Column("back", _("Back, m"), lambda p: p.homeward_m, 5, signed=True),
            Column("mean", _("Mean, m"), lambda p: p.mean_m, 5, signed=True),
            Column("discrepancy", _("d, mm"), lambda p: p.discrepancy_m * 1e3, 2, signed=True),
            Column("centre", _("Centre, mm"), lambda p: p.centre_m * 1e3 or None, 2, signed=True),
            Column("limit", _("Limit, mm"), lambda p: p.limit_m * 1e3, 2),
            Column("verdict", _("Result"), lambda p: _("FAILS") if p.fails else _("passes")),
        ]
    )


def correction_columns(analysis: Analysis) -> list[Column]:
    """One for each correction in use. Rows are runs."""
    titles = {
        "scale": _("Scale, mm"),
        "temperature": _("Temperature, mm"),
        "collimation": _("Collimation, mm"),
        "curvature": _("Curvature, mm"),
        "refraction": _("Refraction, mm"),
        "orthometric": _("Orthometric, mm"),
    }

    def column(kind: str, values: dict[int, float]) -> Column:
        tip = _("A correction that is added to the measured height difference.")
        return Column(kind, titles[kind], lambda run: values[run.id] * 1e3 if run.id in values else None, 3, tip, True)

    return [column(kind, values) for kind in titles if (values := analysis.corrections.by_kind.get(kind))]
