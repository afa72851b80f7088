"""The `calc` commands."""

from argparse import Namespace

from levelgui.cli.output import print_json
from levelgui.engine.planning import Kind
from levelgui.engine.polygons import IntervalModel
from levelgui.i18n import _
from levelgui.model import InputError
from levelgui.report.document import mm, percent


def intervals(options: Namespace) -> int:
    n, m = options.stations, options.blunders
    if m > n:
        raise InputError(_("A polygon cannot hold more blunders than stations."))
    model = IntervalModel(options.sigma, options.t_critical, options.t)
    low, high = map(float, model.interval(n, m))
    result: dict[str, object] = {"min_mm": low * 1e3, "max_mm": high * 1e3}
    lines = [
        _("Min {size} mm: caught about one time in four.").format(size=mm(low, 2)),
        _("Max {size} mm: caught about three times in four.").format(size=mm(high, 2)),
    ]
    if options.catch:
        chance, limit = float(model.probability(options.catch, n, m)), model.station_limit(options.catch, m)
        result |= {"probability": chance, "station_limit": limit}
        text = _("A blunder of {size} mm is caught {chance} of the time. Station limit: {limit}.")
        lines.append(text.format(size=mm(options.catch), chance=percent(chance), limit=limit or _("none")))
    if options.json:
        print_json(result)
    else:
        print(*lines, sep="\n")
    return 0


def accuracy(options: Namespace) -> int:
    kind, n = Kind.in_theory(options.random, options.systematic), options.stations  # in millimetres
    height, change = kind.height_error(n), kind.displacement_error(n)
    if options.json:
        print_json({"height_difference_mm": height, "displacement_mm": change})
    else:
        print(_("Error of Δh, mm") + f": {height:.3f}", _("Error of a displacement, mm") + f": {change:.3f}", sep="\n")
    return 0
