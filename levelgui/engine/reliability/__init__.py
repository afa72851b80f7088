"""How large a blunder could hide, and what it would do."""

from levelgui.engine.reliability.chance import CHANCE, GROSS_W, ROUGH_WORK, as_noise, level_per_test, size_surprise
from levelgui.engine.reliability.indices import Reliability, RulesOfThumb, assess, found_factor, height_shifts
from levelgui.engine.reliability.linear import Design, design_of, detection_probability, noncentrality
