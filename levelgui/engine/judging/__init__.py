"""Whether the work can be signed: known heights against measured ones, the class that it meets, the verdict."""

from levelgui.engine.judging.class_met import ClassMet, class_met
from levelgui.engine.judging.known_heights import KnownHeight, known_heights
from levelgui.engine.judging.verdict import Verdict, judge
