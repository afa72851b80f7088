"""Findings as data, the verdict that follows from them, and the engineer's decisions on them."""

from levelgui.engine.findings.deciding import accept, answer, note_fix, withdraw, withdraw_answer
from levelgui.engine.findings.finding import Answer, Finding
from levelgui.engine.findings.of_notices import asked_by, notice_findings, table_questions
from levelgui.engine.findings.verdict import STATES, Verdict, with_decision
