"""Notices that only earlier releases gave. Their projects hold them, so they must stay translated."""

from levelgui.i18n import N_

ON_TABLES = (
    N_("The readings are too large for metres, and are read as millimetres. If not, give the unit."),
    N_("All foresights have a minus sign, which is taken off. They are not read as inverted staffs."),
    N_("Some readings are too large for a staff in metres. If they are feet, give the unit."),
    N_("The table has no header. Its columns are read as: {names}."),
    N_("The rows above this one are taken as headings."),
    N_("The loops close if the columns are: {names}. Check that From and To are not the other way round."),
    N_("The sheet “{sheet}” has no header that is understood and is not used."),
    N_("This row holds no data and is not used: “{text}”."),
    N_("The σ column has no unit. It is read as millimetres."),
    N_("“{text}” is read as a whole number, since the loops close so."),
    N_("“{text}” is read with a decimal sign. It could also be a whole number."),
    N_("The height differences are too large for metres, and are read as millimetres. If not, give the unit."),
    N_("The σ column has no unit, and is too small for millimetres. It is read as metres."),
    N_("The column “{column}” keeps growing, so it is read as the chainage."),
    N_("The title says {unit}, and so the figures are read. They look like metres: check the unit."),
    N_("This row is called a check, but adds nothing up. It is read as a point."),
    N_("This row stands above the header and is not used."),
)
