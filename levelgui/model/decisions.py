"""What the engineer has decided about a finding."""

import datetime
from typing import Literal

from levelgui.model.notices import Notice
from levelgui.model.record import Record


class Effect(Record, frozen=True):
    """What an answer changes in the project. The answer holds for as long as that stays so."""

    superseded: tuple[int, ...] = ()  # the ids of runs that it disables
    as_marks: tuple[str, ...] = ()
    as_turning_points: tuple[str, ...] = ()  # words of the turning-point rule
    at_rest: tuple[str, ...] = ()  # the datum of the settlement


class Decision(Record, frozen=True):
    """A remark that was accepted, a question that was answered, or an offered fix that was applied."""

    kind: Literal["accepted", "answered", "fixed"]
    finding: str  # its key
    date: datetime.date
    figures: str = ""  # a digest of the finding's figures at the time. With other figures the decision has lapsed
    by: str = ""
    reason: str = ""  # why a remark was accepted
    answer: str = ""  # the key of the answer
    effect: Effect | None = None  # of the answer, if it changed anything
    # Such an answer, or a fix, takes its finding away, so their words are kept for the report.
    about: Notice | None = None
    outcome: Notice | None = None

    @property
    def words(self) -> str:
        """The reason for an acceptance, or the answer to a question."""
        return self.reason or str(self.outcome)
