"""What the engineer has decided about a finding."""

import datetime
from typing import Literal

from levelgui.model.notices import Notice
from levelgui.model.record import Record


class Decision(Record, frozen=True):
    """A remark that was accepted, a question that was answered, or an offered fix that was applied."""

    kind: Literal["accepted", "answered", "fixed"]
    finding: str  # its key
    date: datetime.date
    figures: str = ""  # a digest of the finding's figures at the time. With other figures the decision has lapsed
    by: str = ""
    reason: str = ""  # why a remark was accepted
    answer: str = ""  # the key of the answer
    # An answer or a fix takes its finding away, so the words of both are kept for the report.
    about: Notice | None = None
    outcome: Notice | None = None
