"""Classes and their tolerances as text."""

import re

from levelgui.i18n import _, pgettext
from levelgui.model import InputError, LevelingClass, Settings, Tolerance
from levelgui.model.presets import is_preset
from levelgui.model.values import parse_number
from levelgui.report.document.names import date_text
from levelgui.report.document.numbers import mm, plain

_TERM = re.compile(r"([0-9.,]+)[*·]?(?:(?:√|sqrt|v)\(?([lkn])\)?)?")


def parse_tolerance(text: str) -> Tolerance | None:
    """2 + 5√L, 0.5√n or 0.5L ± 1.5√L, in millimetres. For √ one may type sqrt."""
    centre, _sign, width = "".join(text.lower().split()).replace("+-", "±").replace("−", "-").rpartition("±")
    if not centre and not width:
        return None
    terms = [_TERM.fullmatch(term) for term in width.split("+")]
    factors = {(term[2] or "").replace("k", "l"): round(parse_number(term[1]) / 1e3, 12) for term in terms if term}
    if len(factors) < len(terms) or not any(factors.values()) or centre[-1:] not in ("", "l"):
        raise InputError(_("Write a tolerance like 5√L, 0.5√n, 2 + 5√L or 0.5L ± 1.5√L. For √ you may type sqrt."))
    per_km = parse_number(centre[:-1].rstrip("*·")) / 1e3 if centre else 0.0
    return Tolerance(factors.get("l", 0.0), factors.get("n", 0.0), factors.get("", 0.0), per_km)


def tolerance_text(tolerance: Tolerance | None) -> str:
    """In millimetres, as it is typed in the class editor."""
    if tolerance is None:
        return ""
    terms = ((tolerance.constant_m, ""), (tolerance.root_km_m, "√L"), (tolerance.root_stations_m, "√n"))
    text = " + ".join(f"{plain(factor * 1e3)}{root}" for factor, root in terms if factor)
    return f"{plain(tolerance.per_km_m * 1e3)}L ± {text}" if tolerance.per_km_m else text


def class_title(name: str) -> str:
    return pgettext("class", name)


def needs_confirming(leveling_class: LevelingClass) -> bool:
    return not leveling_class.confirmed and is_preset(leveling_class)


def class_source(leveling_class: LevelingClass) -> str:
    """Where its figures come from, for whoever is choosing it."""
    if confirmed := leveling_class.confirmed:
        text = _("{name} checked these figures against the standard on {date}.")
        return text.format(name=confirmed.by, date=date_text(confirmed.date))
    source = _(leveling_class.source) if leveling_class.source else ""
    if needs_confirming(leveling_class):
        return f"{source} " + _("These figures have not been checked against the official text.")
    return source


def limits_text(leveling_class: LevelingClass) -> str:
    """Where its limits come from, for the title block. Blank if it sets none."""
    if confirmed := leveling_class.confirmed:
        text = _("checked against the standard by {name} on {date}")
        return text.format(name=confirmed.by, date=date_text(confirmed.date))
    if is_preset(leveling_class):
        return _("as preset; the standard's own text prevails")
    return _("set by the office") if leveling_class.loop or leveling_class.forward_back else ""


def weights_text(settings: Settings) -> str:
    if settings.weighting == "length":
        return _("σ = {sigma} mm per √km").format(sigma=mm(settings.km_sigma_m, 2))
    return _("σ = {sigma} mm per station").format(sigma=mm(settings.station_sigma_m, 2))
