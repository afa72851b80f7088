"""The sections that a report can have, and the presets that pick among them."""

from levelgui.i18n import _

PRESETS: dict[str, tuple[str, ...]] = {
    "sign": ("summary", "book", "remarks"),
    "full": (
        *("verdict", "sketch", "measure", "book", "field", "pairs", "polygons", "corrections", "runs", "heights"),
        *("reliability", "intervals", "changes", "settlement", "notices", "method", "sources"),
    ),
    "crew": ("sketch", "crew"),
}


def preset_titles() -> dict[str, str]:
    return {"sign": _("Sheet to sign"), "full": _("Full report"), "crew": _("Crew list")}


def section_titles() -> dict[str, str]:
    """In the order of the report."""
    return {
        "verdict": _("Verdict"),
        "summary": _("Closures and heights"),
        "sketch": _("Leveling scheme"),
        "measure": _("To measure"),
        "crew": _("Crew list"),
        "book": _("Line sheets"),
        "remarks": _("Remarks"),
        "field": _("Field checks"),
        "pairs": _("Forward and back runs"),
        "polygons": _("Polygons"),
        "corrections": _("Corrections"),
        "runs": _("Adjusted runs"),
        "heights": _("Height catalogue"),
        "reliability": _("Reliability"),
        "intervals": _("Identification intervals"),
        "interval_paper": _("Intervals after Burak and Hrynishak"),
        "changes": _("Edits and disabled runs"),
        "settlement": _("Settlement statement"),
        "expected": _("Expected accuracy"),
        "plan": _("Least-cost plan"),
        "accuracy": _("Accuracy calculator"),
        "programme": _("Monitoring programme"),
        "traverse": _("Traverse"),
        "traverse_plan": _("Traverse plan"),
        "footings": _("Footings"),
        "notices": _("Notices"),
        "method": _("Method and settings"),
        "sources": _("Source files"),
    }
