"""Okabe and Ito's colours, which colour-blind readers can tell apart."""

RED = "#d53e00"
ORANGE = "#e69f00"
BLUE = "#0072b2"
SKY = "#56b4e9"
GREEN = "#009e73"
PURPLE = "#cc79a7"
GREY = "#8c8c8c"
ACCENT = "#0b64b0"  # of the window and the report, for what can be pressed and for headings
ASKING = "#a86200"  # an orange that is dark enough to write with
INK = "ink"  # black on paper, the text colour on screen
