"""Names that probably mean one mark."""

import re
from collections import defaultdict
from collections.abc import Iterable

from levelgui.i18n import N_
from levelgui.model.notices import Notice, notice

# Cyrillic letters that look Latin, and Рп, which is how Rp is written in Cyrillic.
_TWINS = str.maketrans("авекмнорстухі", "abekmhopctyxi")
_GAP = re.compile(r"(?<=[^\W\d_])[ ._-]*0*(?=\d)")


def look_alikes(names: Iterable[str]) -> tuple[tuple[str, ...], ...]:
    groups = defaultdict(list)
    for name in dict.fromkeys(names):
        plain = name.casefold()
        if not plain.isascii():
            plain = plain.replace("рп", "rp").translate(_TWINS)
        groups[_GAP.sub("", plain)].append(name)
    return tuple(tuple(group) for group in groups.values() if len(group) > 1)


LOOK_ALIKE = N_("These names look alike but are different marks: {names}. If they are one mark, merge them.")


def look_alike_notice(group: tuple[str, ...]) -> Notice:
    return notice(LOOK_ALIKE, names=", ".join(group))
