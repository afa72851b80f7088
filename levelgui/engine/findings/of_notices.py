"""Notices on the data as findings."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from levelgui.engine.findings.finding import Finding
from levelgui.model import Notice


def notice_findings(notices: Iterable[Notice], cycle: int | None) -> Iterator[Finding]:
    """A warning is a remark, and any other notice a note. The subject is a list of notices.

    Warnings of one sort on one file are one remark, so that one decision settles them.
    """
    warnings: dict[tuple[str, str | None], list[Notice]] = defaultdict(list)
    for notice in notices:
        if notice.level == "warning":
            warnings[notice.template, notice.file].append(notice)
        else:
            yield Finding("data", "note", [notice], (notice.template, notice.file, notice.row), cycle=cycle)
    for about, alike in warnings.items():
        figures = tuple((notice.row, sorted(notice.values.items())) for notice in alike)
        yield Finding("data", "check", alike, about, figures, cycle=cycle)
