"""Names that probably mean one mark."""

import re
from collections import defaultdict
from collections.abc import Iterable

from levelgui.i18n import N_
from levelgui.model.notices import Notice, notice

# Cyrillic letters that look Latin, and Рп, which is how Rp is written in Cyrillic.
_TWINS = str.maketrans("авекмнорстухі", "abekmhopctyxi")
_PADDING = re.compile(r"(?<![^\0])0+(?=[^\W_])")  # GSI cannot tell 0731 from 731
_JOINT = re.compile(r"[ ._-](?<=[^\W\d_].)(?=[^\W\d_])")
_GAP = re.compile(r"[ ._0-](?<=[^\W\d_].)(?:(?<!0)[ ._-]*)?0*(?=\d)")


def look_alikes(names: Iterable[str]) -> tuple[tuple[str, ...], ...]:
    names = list(dict.fromkeys(names))
    text = "\0".join(names).casefold()  # as one string, for speed
    if not text.isascii():
        text = text.replace("рп", "rp").translate(_TWINS)
    keys = _PADDING.sub("", _GAP.sub("", _JOINT.sub("", text))).split("\0")
    if len(set(keys)) >= len(names):
        return ()
    groups = defaultdict(list)
    for key, name in zip(keys, names, strict=False):
        groups[key].append(name)
    return tuple(tuple(group) for group in groups.values() if len(group) > 1)


_LOOK_ALIKE = N_("These names look alike but are different marks: {names}. If they are one mark, merge them.")


def look_alike_notice(group: tuple[str, ...]) -> Notice:
    return notice(_LOOK_ALIKE, names=", ".join(group))
