"""The project's settings."""

from msgspec.structs import replace
from PySide6.QtWidgets import QWidget

from levelgui.gui.document import Document
from levelgui.gui.kit import Field, Form, FormDialog
from levelgui.i18n import _
from levelgui.model import Corrections
from levelgui.model.edits.project import change_settings
from levelgui.report.document import scaled, unit_names


def edit_settings(parent: QWidget, document: Document) -> None:
    settings, of_class = document.project.settings, _("as in the class")
    fields = [
        Field("title", _("Object"), document.project.title, hint=_("shown on the report")),
        Field("unit", _("Show heights and lengths in"), settings.unit, unit_names()),
        Field("weighting", _("Weight runs by"), settings.weighting, {"stations": _("stations"), "length": _("length")}),
        Field("station", _("σ per station, mm"), scaled(settings.sigma_station_m, 1e3), hint=of_class),
        Field("km", _("σ per √km, mm"), scaled(settings.sigma_km_m, 1e3), hint=of_class),
        Field(
            "systematic",
            _("Systematic error per station, mm"),
            settings.systematic_m * 1e3,
            tip=_("Grows with the number of stations, not with its root. Usually 0."),
        ),
        Field(
            "turning_points",
            _("Turning points"),
            settings.turning_points,
            suggestions=("auto", "numeric", "none", "auto, PR*"),
            tip=_("auto, numeric, none, or names and patterns such as PR*, separated by commas."),
        ),
        Field("t_critical", _("Polygon tolerance factor t_cr"), settings.t_critical),
        Field("alpha", _("False alarms allowed, %"), settings.alpha * 100),
        Field("power", _("Power for the minimal detectable blunder, %"), settings.power * 100),
        Field(
            "limit_factor", _("Limit error of a run, in σ"), settings.limit_factor, tip=_("For guaranteed intervals.")
        ),
        Field("epsg", _("EPSG code of the coordinates"), settings.epsg, hint=_("optional")),
        Field("mountains", _("Use the tolerances for mountains"), settings.mountains),
        Field("means", _("Adjust the means of forward and back runs"), settings.mean_forward_back),
        Field(
            "trust_sigma",
            _("Test the runs against this σ"),
            settings.trust_sigma,
            tip=_("Clear this if σ is a guess. Runs are then tested against each other (Pope's τ)."),
        ),
    ]

    def accepted(form: Form) -> None:
        changes = {
            "unit": form.text("unit"),
            "epsg": form.count("epsg"),
            "mountains": form.checked("mountains"),
            "mean_forward_back": form.checked("means"),
            "weighting": form.text("weighting"),
            "sigma_station_m": form.optional("station", 1e-3),
            "sigma_km_m": form.optional("km", 1e-3),
            "systematic_m": form.number("systematic", 1e-3, (0, 1000)),
            "turning_points": form.text("turning_points") or "auto",
            "t_critical": form.number("t_critical", 1, (0.1, 10)),
            "alpha": form.number("alpha", 0.01, (0.001, 50)),
            "power": form.number("power", 0.01, (50, 99.9)),
            "limit_factor": form.number("limit_factor", 1, (0.1, 100)),
            "trust_sigma": form.checked("trust_sigma"),
        }
        title = form.text("title")
        document.apply(_("Change settings"), lambda p: change_settings(replace(p, title=title), **changes))

    dialog = FormDialog(parent, _("Project settings"), fields, accepted)
    dialog.form.editors["title"].setMinimumWidth(300)
    dialog.open()


def edit_corrections(parent: QWidget, document: Document) -> None:
    chosen, index, off = document.project.settings.corrections, document.cycle_index, _("blank: not applied")
    fields = [
        Field(
            "scale",
            _("Staff scale, ppm"),
            chosen.scale_ppm,
            hint=off,
            tip=_("Positive if the staff's metre is too long."),
        ),
        Field("expansion", _("Staff expansion, ppm per °C"), chosen.expansion_ppm, hint=off),
        Field("reference", _("Calibrated at, °C"), chosen.reference_c),
        Field(
            "temperature",
            _("Staff temperature in this cycle, °C"),
            document.cycle.temperature_c,
            hint=_("blank: as logged"),
        ),
        Field(
            "collimation",
            _("Collimation error, ″"),
            chosen.collimation_arcsec,
            hint=off,
            tip=_(
                "Positive if the sight line rises. Digital levels apply their stored value: enter only what is left."
            ),
        ),
        Field("refraction", _("Refraction coefficient"), chosen.refraction, hint=off),
        Field("curvature", _("Earth curvature on unbalanced sights"), chosen.curvature),
        Field("orthometric", _("Normal-orthometric, where marks have latitudes"), chosen.orthometric),
    ]

    def accepted(form: Form) -> None:
        corrections = Corrections(
            form.optional("scale"),
            form.optional("expansion"),
            form.number("reference", 1, (-100, 150)),
            form.optional("collimation"),
            form.checked("curvature"),
            form.optional("refraction"),
            form.checked("orthometric"),
        )
        temperature = form.number("temperature", 1, (-100, 150)) if form.text("temperature") else None
        document.apply(
            _("Change corrections"),
            lambda p: change_settings(p.with_cycle(index, temperature_c=temperature), corrections=corrections),
        )

    intro = _("The measured values stay as they are. Each correction gets a column under Runs and in the report.")
    FormDialog(parent, _("Corrections"), fields, accepted, intro).open()
