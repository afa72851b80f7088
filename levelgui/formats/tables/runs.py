"""Tables of runs. Their means, heights and loops show how they are to be read."""

import re
from collections.abc import Sequence
from statistics import median

from levelgui.formats.options import Ambiguous
from levelgui.formats.tables.headings import Column
from levelgui.formats.tables.names import book_names, split_ends
from levelgui.formats.tables.sums import number_in
from levelgui.formats.tables.table import MAYBE_THOUSANDS, Numbers, Proof, Table, Understood, in_metres
from levelgui.formats.tables.vocabulary import meaning_of
from levelgui.i18n import N_, _
from levelgui.model import FileContent, InputError, Run, Source
from levelgui.model.observations import resolution_of
from levelgui.model.rough_heights import RoughHeights
from levelgui.model.values import checked_run, parse_count

_DISABLED = re.compile("disabled|reject|exclud|delet|bad|брак|вимкн|отключ|выключ", re.IGNORECASE)
_YES = ("", "1", "yes", "true", "y", "да", "так")
_NO = ("0", "no", "false", "n", "нет", "ні")
_STEEPEST_M = 50.0  # a station; far beyond any staff
Ends = tuple[list[str], list[str]]


def closing_loops(ends: Ends, values: Numbers) -> Proof:
    """A loop closes if it misses by a trifle of what its runs rise and fall."""
    heights, proof = RoughHeights(), Proof()
    sizes = [abs(value) for value in values if value]
    for place, (start, end, value) in enumerate(zip(*ends, values, strict=True)):
        if sizes and value is not None and start and end and (gap := heights.tie(start, end, value)) is not None:
            proof.add(place, gap, 0.03 * sum(sizes[:200]) / len(sizes[:200]))
    return proof


def _both_ways(forward: Numbers, back: Numbers) -> int:
    """-1 if the return run is written with its own sign, 1 if with that of the forward run."""
    pairs = [(there, home) for there, home in zip(forward, back, strict=True) if there is not None and home is not None]
    return 1 if pairs and sum(abs(a - b) for a, b in pairs) < sum(abs(a + b) for a, b in pairs) else -1


def are_runnings(table: Table) -> bool:
    """Whether the columns Fore and Back hold the two runnings of each section, and not staff readings."""
    columns = [table.every(field) for field in ("foresight", "backsight")]
    if any(len(own) != 1 for own in columns) or not (
        table.every("section") or (table.every("from") and table.every("to"))
    ):
        return False
    fore, back = (table.numbers(own[0], strict=False) for own in columns)
    pairs = [(a, b) for a, b in zip(fore, back, strict=True) if a is not None and b is not None]
    alike = sum(abs(abs(a) - abs(b)) <= 0.02 * max(abs(a), 1) for a, b in pairs)
    return 4 * alike > 3 * len(pairs) and any(min(pair) < 0 for pair in pairs)


def _grouped(table: Table, column: Column, ends: Ends, values: Numbers) -> Numbers:
    """1,234 among whole numbers under a thousand may be 1234."""
    texts = table.texts(column)
    marked = [text for text in texts if re.search("[.,]", text)]
    if not marked or not all(MAYBE_THOUSANDS.fullmatch(text) for text in marked[:500]):
        return values
    whole = [number_in(re.sub("[.,]", "", text)) if text else None for text in texts]
    if closing_loops(ends, whole).score > closing_loops(ends, values).score:
        table.warn(N_("“{text}” is read as a whole number, since the loops close so."), None, "info", text=marked[0])
        return whole
    if column.unit == "mm" and not (len(marked) < len(texts) and closing_loops(ends, values).agree):
        table.warn(N_("“{text}” is read with a decimal sign. It could also be a whole number."), None, text=marked[0])
    return values


def _differences(table: Table, ends: Ends) -> tuple[Numbers, Numbers | None, Column, Proof]:
    """As written: the runs, their return runs if there are any, the column that gives the unit, and the proof."""
    proof = Proof()
    twice = (table.every("forward") or table.every("foresight")) and (
        table.every("backward") or table.every("backsight")
    )
    if twice and (first := table.take("forward", "foresight", meaning="forward")):
        forward, back = (
            table.numbers(first),
            table.numbers_in(table.take("backward", "backsight", meaning="backward"), first.unit or table.unit or "m"),
        )
        sign = _both_ways(forward, back)
        back = [value and -sign * value for value in back]
        if check := table.take("mean", "dh", "h", meaning="mean"):
            means, proof.column = table.numbers(check, strict=False), check
            limit = 1.01 * resolution_of(value for value in (*means, *forward) if value)
            unit = in_metres([1.0], first.unit or table.unit or "m")[0] or 1.0
            for (row, _cells), there, home, mean in zip(table.rows, forward, back, means, strict=True):
                if there is not None and home is not None and mean is not None:
                    proof.add(
                        row,
                        ((there - home) / 2 - mean) * unit,
                        max(limit, all(v % 1 == 0 for v in (there, mean))) * unit,
                    )
        return forward, back, first, proof
    if not table.every("dh", "mean", "h") and (rise := table.take("rise")):
        pairs = zip(
            table.numbers(rise), table.numbers_in(table.take("fall"), rise.unit or table.unit or "m"), strict=True
        )
        return (
            [None if up is None and down is None else (up or 0.0) - abs(down or 0.0) for up, down in pairs],
            None,
            rise,
            proof,
        )
    column = table.take("dh", "mean", "h", "forward", "difference", meaning="dh")
    assert column
    values = _grouped(table, column, ends, table.numbers(column))
    for place, text in enumerate(table.texts(signs)) if (signs := table.take("sign")) else ():
        way = {"": "plus", "+": "plus", "-": "minus", "−": "minus", "–": "minus"}.get(text) or meaning_of(text, "signs")
        if way is None:
            raise InputError(
                _("“{text}” is not a sign. Write + or -.").format(text=text[:40]), table.file, table.rows[place][0]
            )
        values[place] = -abs(value) if (value := values[place]) and way == "minus" else value
    return values, None, column, proof


def _by_point(table: Table) -> tuple[Ends, set[int]]:
    """A row to each point, with the step that leads to it or from it, or with the step in a row between."""
    names = book_names(table)
    steps = table.every("dh", "mean", "h", "forward", "rise", "fall")
    filled = [any(own) for own in zip(*(table.texts(column) for column in steps), strict=True)]
    starts, ends, last = [], [], ""
    leads_on = filled[0] and not filled[-1]
    if filled[0] and (filled[-1] or not names[0]):
        cause = _("Each row names one point, but no row is without a height difference, so the start is not known.")
        raise Ambiguous(cause, table.file, table.rows[0][0])
    for place, name in enumerate(names):
        following = next(filter(None, names[place + 1 : place + 3]), "")
        starts.append((name if leads_on else last) or last)
        ends.append(following if leads_on or not name else name)
        last = name or last
    # A row with a length but no step has lost it, and is no start.
    sized = [any(own) for own in zip(filled, *(table.texts(c) for c in table.every("length", "stations")), strict=True)]
    sized[-1 if leads_on else 0] = False
    return (starts, ends), {row for (row, _cells), own in zip(table.rows, sized, strict=True) if not own}


def _filled_in(table: Table, ends: Ends, values: Numbers) -> Ends:
    """A blank From is the one above, or the To above. Only loops can say which."""
    starts, stops = ends
    if all(starts) or not all(stops) or not starts[0]:
        return ends
    above, onward = list(starts), list(starts)
    for place in (place for place, name in enumerate(starts) if not name):
        above[place], onward[place] = above[place - 1], stops[place - 1]
    scores = [closing_loops((own, stops), values) for own in (above, onward)]
    best = max((0, 1), key=lambda way: scores[way].score)
    if scores[best].differ or scores[best].score <= max(scores[1 - best].score, 0):
        return ends
    template = (
        N_("A blank From is read as the one above it, since the loops close so."),
        N_("A blank From is read as the To above it, since the loops close so."),
    )[best]
    table.warn(template, None, "info")
    return (above, onward)[best], stops


def _counts(table: Table) -> list[int | None]:
    column = table.take("stations") or next(
        (c for c in table.every("n") if not (c.index == 0 and table.numbers_the_rows(c))), None
    )
    table.used |= {column.index: "stations"} if column else {}
    counts = []
    for (row, _cells), text, value in zip(table.rows, table.texts(column), table.numbers(column), strict=True):
        if value is None or (1 <= value < 9999 and value % 1 == 0):
            counts.append(None if value is None else int(value))
        else:
            with table.at(row):
                counts.append(parse_count(text))
    return counts


def _lengths(table: Table, counts: Sequence[int | None]) -> Numbers:
    column = next((c for c in table.every("length") if c.sure or c.unit), None)
    values = table.numbers(column)
    if not column or not (known := [value for value in values if value]):
        return values
    table.used[column.index] = "length"
    texts = [text for text in table.texts(column) if text]
    if (
        0 < sum(bool(MAYBE_THOUSANDS.fullmatch(text)) for text in texts) == sum(not text.isdigit() for text in texts)
        and max(known) > 99
    ):
        odd = next(text for text in texts if not text.isdigit())
        table.warn(N_("“{text}” is read with a decimal sign. It could also be a whole number."), None, text=odd)
    each = [value / count for value, count in zip(values, counts, strict=True) if value and count]
    unit = column.unit or ("km" if (median(each) < 1 if each else median(known) < 20) else table.plain_unit)
    per_station = in_metres([median(each)], unit)[0] if each else None
    if not column.unit:
        template = N_("The column “{column}” has no unit. By the size of its values it is read as {unit}.")
        table.warn(
            template,
            table.header_row,
            "info" if per_station and 5 < per_station < 300 else "warning",
            column=column.heading,
            unit=unit,
        )
    elif per_station and not 0.5 < per_station < 2000:
        template = N_("The lengths come to {value} m a station. Are they in another unit, such as kilometres?")
        table.warn(template, table.header_row, value=f"{per_station:.3g}")
    return in_metres(values, unit)


def _unit(table: Table, column: Column, values: Numbers, counts: Sequence[int | None], lengths: Numbers) -> str:
    """Of the height differences. Nobody levels 200 m in one station, or climbs more than the run is long."""
    stated = column.unit or table.unit
    rows = zip(in_metres(values, stated or "m"), counts, lengths, strict=True)
    excess = [abs(dh) / (n * _STEEPEST_M if n else length or 500.0) for dh, n, length in rows if dh]
    if not excess or median(excess) <= 1:
        return stated or "m"
    if stated:
        table.warn(N_("The height differences are too large for their runs. Check their unit."), table.header_row)
    else:
        table.warn(
            N_("The height differences are too large for metres, and are read as millimetres. If not, give the unit."),
            table.header_row,
        )
    return stated or "mm"


def sigmas(table: Table) -> Numbers:
    column = table.take("sigma")
    values = table.numbers(column)
    if not column or not (known := [value for value in values if value]):
        return values
    tiny = 0 < median(known) < 0.02
    if not column.unit:
        in_mm = N_("The σ column has no unit. It is read as millimetres.")
        table.warn(
            N_("The σ column has no unit, and is too small for millimetres. It is read as metres.") if tiny else in_mm,
            table.header_row,
        )
    elif 0 < (in_metres([median(known)], column.unit)[0] or 0) < 5e-6:
        table.warn(N_("Most σ are below 0.005 mm. Were they written in metres?"), table.header_row)
    return in_metres(values, column.unit or ("m" if tiny else "mm"))


def _switches(table: Table) -> list[bool]:
    """An exported table says in its Status column which runs are disabled."""
    found = []
    for (row, _cells), word, status in zip(
        table.rows, *(table.texts(table.take(key)) for key in ("enabled", "role")), strict=True
    ):
        if word.casefold() not in _YES + _NO:
            raise InputError(_("“{text}” is neither yes nor no.").format(text=word), table.file, row)
        found.append(word.casefold() in _YES and not _DISABLED.match(status))
    return found


def _by_heights(table: Table, ends: Ends, values: Numbers, starts: set[int]) -> Proof:
    """Of a table with a row to each point, which has their heights too. Those may be adjusted."""
    proof = Proof(column=table.take("height"))
    names = book_names(Table(table.block, table.columns, table.file, table.options))
    heights = in_metres(table.numbers(proof.column, strict=False), (proof.column and proof.column.unit) or "m")
    known = {name: height for name, height in zip(names, heights, strict=True) if height is not None}
    for (row, _cells), start, end, value in zip(table.rows, *ends, values, strict=True):
        if row not in starts and value is not None and start in known and end in known:
            proof.add(row, value - known[end] + known[start], 0.05)
    return proof


def read_runs(table: Table) -> Understood:
    ends, starts = (both, set[int]()) if (both := split_ends(table)) else _by_point(table)
    written, returns, column, proof = _differences(table, ends)
    ends, counts = _filled_in(table, ends, written), _counts(table)
    lengths = _lengths(table, counts)
    unit = _unit(table, column, written, counts, lengths)
    values, backs = in_metres(written, unit), in_metres(returns or [None] * len(written), unit)
    if not both and not proof.total:
        proof = _by_heights(table, ends, values, starts)
    columns = (counts, lengths, sigmas(table), table.texts(table.take("class")), _switches(table))
    runs = []
    for (row, cells), start, end, dh_m, back_m, n, length, sigma, name, used in zip(
        table.rows, *ends, values, backs, *columns, strict=True
    ):
        if row in starts:
            continue
        if sum(map(bool, cells)) == 1 and dh_m is None:
            table.warn(N_("This row holds no data and is not used: “{text}”."), row, text="".join(cells)[:60])
            continue
        try:
            if not start or not end:
                raise InputError(
                    _("The cell under “{column}” is empty.").format(column=_("To") if start else _("From"))
                )
            if dh_m is None and back_m is None:
                raise InputError(_("The height difference is missing."))
            for a, b, value in ((start, end, dh_m), (end, start, back_m)):
                if value is not None:
                    runs.append(checked_run(Run(0, a, b, value, n, length, sigma, name or None, used, row=row)))
        except InputError as error:
            raise InputError(error.cause, table.file, row) from None
    table.report(proof)
    return Understood(FileContent(Source(table.file, "table", notices=table.finish()), runs=tuple(runs)), table, proof)
