"""How large a blunder could hide, and what it would do."""

from levelgui.engine.reliability.indices import Reliability, RulesOfThumb, assess, height_shifts
from levelgui.engine.reliability.linear import Design, design_of, detection_probability, noncentrality
