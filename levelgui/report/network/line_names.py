"""Lines and their closures in words."""

from levelgui.engine.analysis import Analysis
from levelgui.engine.lines import Closure, LevelLine
from levelgui.formats.batch import date_in_name
from levelgui.i18n import _
from levelgui.model import Run
from levelgui.report.document import date_text, mm


def _between(start: str, end: str) -> str:
    return _("Loop {mark}").format(mark=start) if start == end else f"{start} → {end}"


def run_name(run: Run) -> str:
    return _between(run.start, run.end)


def line_name(line: LevelLine, closure: Closure | None = None) -> str:
    if closure:
        return _between(closure.legs[0].start, closure.legs[-1].end)
    return _between(line.start, line.end) if line.legs else _("Set-up on {mark}").format(mark=line.start)


def line_source(analysis: Analysis, line: LevelLine) -> str:
    """File, number and date. The number is the instrument's, if it gave one."""
    number = _("line {number}").format(number=(line.source and line.source.name) or line.number)
    date = date_in_name(line.file or "") or analysis.cycle.date
    date = None if date and date.isoformat() in (line.file or "") else date
    return ", ".join(filter(None, [line.file or _("typed"), number, date_text(date) if date else ""]))


def full_name(analysis: Analysis, line: LevelLine, closure: Closure | None = None) -> str:
    name = line_name(line, closure)
    return f"{name} ({line_source(analysis, line)})" if len(analysis.lines) > 1 else name


def against(value_m: float, allowed_m: float, signed: bool = True) -> dict[str, str]:
    """Both in millimetres, with digits enough to tell which is the larger."""
    decimals = next((d for d in (None, 2, 3) if mm(abs(value_m), d) != mm(allowed_m, d)), None)
    return {"size": mm(value_m if signed else abs(value_m), decimals, signed), "allowed": mm(allowed_m, decimals)}


def closure_text(analysis: Analysis, line: LevelLine, closure: Closure) -> str:
    closes = _("{line} closes to {size} mm; {allowed} mm is allowed.")
    misses = _("{line} misses by {size} mm; {allowed} mm is allowed.")
    name = full_name(analysis, line, closure)
    if closure.on_means:
        name = _("{line}, on the means of forward and back,").format(line=name)
    return (closes if closure.passes else misses).format(line=name, **against(closure.misclosure_m, closure.allowed_m))
