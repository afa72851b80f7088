"""The head of a report. It names a class only if someone chose it, and a σ only if something was weighted by it."""

import datetime
from collections.abc import Sequence

from levelgui import __version__
from levelgui.i18n import _, pgettext
from levelgui.model import Cycle, Project
from levelgui.report.document import class_title, cycle_title, date_text, limits_text, weights_text

Facts = list[tuple[str, str]]


def class_facts(project: Project, cycles: Sequence[Cycle]) -> Facts:
    settings, leveling_class = project.settings, project.settings.find_class()
    typed_sigma = settings.sigma_km_m if settings.weighting == "length" else settings.sigma_station_m
    # Where a class sets a limit, that is what the work is judged by, and its σ is a detail of the method.
    sigma_judges = bool(typed_sigma) or not leveling_class.loop
    sigma_is_used = any(cycle.uses_project_sigma(with_planned=True) for cycle in cycles)
    return [
        (_("Class"), class_title(settings.class_name) if settings.has_class else ""),
        (pgettext("of a class", "Limits"), limits_text(leveling_class) if settings.has_class else ""),
        (_("Weights"), weights_text(settings) if sigma_judges and sigma_is_used else ""),
    ]


def cycle_facts(project: Project, cycle: Cycle) -> Facts:
    return [(_("Cycle"), cycle_title(cycle))] if len(project.cycles) > 1 and cycle.runs else []


def title_facts(project: Project, cycles: Sequence[Cycle], of_the_work: Facts) -> Facts:
    """What is blank is left out. `cycles` give the dates, unless the user has."""
    options = project.report
    dates = sorted({cycle.date for cycle in cycles if cycle.date})
    first_and_last = dates[:1] + dates[1:][-1:]
    facts = [
        (_("Organisation"), options.organisation),
        (_("Client"), options.client),
        (_("Object"), project.title),
        (_("Job number"), options.job_number),
        (_("Dates"), options.dates or " – ".join(map(date_text, first_and_last))),
        (_("Instrument"), options.instrument),
        (_("Height datum"), options.height_datum),
        *of_the_work,
        (_("Printed"), f"{date_text(datetime.date.today())}, levelgui {__version__}"),
    ]
    return [(name, value) for name, value in facts if value]
