"""What the wording of every finding and verdict shares, for a cycle and for a comparison alike."""

from levelgui.report.findings.decisions import decision_blocks, decision_text
from levelgui.report.findings.wording import (
    data_message,
    finished,
    headline,
    one_sentence,
    question_message,
    state_names,
    state_severity,
    with_remarks,
)
