"""Layouts that the figures themselves suggest, for headings that are unknown, misleading or missing."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import permutations

from levelgui.formats.options import ReadOptions
from levelgui.formats.tables.blocks import Block
from levelgui.formats.tables.headings import Column, read_headings
from levelgui.formats.tables.names import halves
from levelgui.formats.tables.runs import closing_loops
from levelgui.formats.tables.sums import number_in
from levelgui.formats.tables.table import Numbers
from levelgui.formats.tables.vocabulary import meaning_of

_SAMPLE, _WIDEST = 60, 14


class _Sample:
    def __init__(self, block: Block) -> None:
        rows = [cells for _row, cells in block.body[:_SAMPLE] if sum(map(bool, cells)) > 1]
        self.width = max((i + 1 for cells in rows for i, text in enumerate(cells) if text), default=0)
        self.texts = [[cells[i] if i < len(cells) else "" for cells in rows] for i in range(min(self.width, 60))]
        self.columns = [*block.columns, *(Column(i, "", None) for i in range(len(block.columns), self.width))]
        self.numbers: dict[int, Numbers] = {}
        for index, texts in enumerate(self.texts):
            values = [number_in(text) for text in texts]
            if 10 * sum(value is not None for value in values) > 9 * sum(map(bool, texts)):
                self.numbers[index] = values

    def layout(self, fields: dict[int, str], keep: Sequence[str] = ()) -> list[Column]:
        return [
            replace(
                c,
                field=fields.get(c.index, c.field if c.field in keep and c.field not in fields.values() else None),
                sure=True,
                tags=frozenset(),
            )
            for c in self.columns
        ]


def _carried(back: Numbers, side: Numbers, fore: Numbers, level: Numbers, scale: float) -> tuple[int, int]:
    """How many levels follow from the readings, and how many could."""
    agree = total = 0
    instrument = None
    for b, i, f, h in zip(back, side, fore, level, strict=True):
        if (sight := abs(f or i or 0)) and h is not None and instrument is not None:
            total, agree = total + 1, agree + (abs(instrument - sight * scale - h) < 0.0016)
        if b and h is not None:
            instrument = h + b * scale
    return agree, total


def books(block: Block) -> Iterator[list[Column]]:
    """Backsight, foresight and level are the columns that add up, and the intermediates those that add up too."""
    sample, found = _Sample(block), []
    numbers = dict(list(sample.numbers.items())[:_WIDEST])
    blank: Numbers = [None] * len(sample.texts[0]) if numbers else []
    for back, fore, level in permutations(numbers, 3):
        for scale in (1.0, 0.001) if numbers[back][0] and not numbers[fore][0] else ():
            agree, total = _carried(numbers[back], blank, numbers[fore], numbers[level], scale)
            if agree >= 2 and 4 * agree >= 3 * total and len(set(numbers[level]) - {None}) > 2:
                found.append((agree, back, fore, level, scale))
    for agree, back, fore, level, scale in sorted(found, reverse=True)[:1]:
        fields = {back: "backsight", fore: "foresight", level: "height"}
        for side in sorted(numbers.keys() - fields.keys()):
            more, _total = _carried(numbers[back], numbers[side], numbers[fore], numbers[level], scale)
            if more > agree and "intermediate" not in fields.values():
                fields[side] = "intermediate"
        rest = [c for c in sample.columns[: len(sample.texts)] if c.index not in fields and sample.texts[c.index][0]]
        ranked = sorted(rest, key=lambda c: (c.field not in ("point", "station"), c.index in numbers))
        named = [c.index for c in ranked if all(v is None or v % 1 == 0 for v in numbers.get(c.index, ()))][:1]
        yield sample.layout(
            fields | dict.fromkeys(named, "point"), ("length", "back_distance", "fore_distance", "line")
        )


def runs(block: Block) -> Iterator[list[Column]]:
    """Two columns of names that join up, or one that holds both, and the column in which their loops close."""
    sample = _Sample(block)
    texts = sample.texts
    pairs = [({i: "from", i + 1: "to"}, (texts[i], texts[i + 1])) for i in range(min(len(texts) - 1, 4))]
    if texts and all(split := halves(texts[0])):
        pairs.append(({0: "section"}, ([p[0] for p in split if p], [p[1] for p in split if p])))
    for fields, ends in pairs:
        closing = [
            index
            for index, values in sample.numbers.items()
            if index not in fields and (proof := closing_loops(ends, values)).agree > 3 * len(proof.differ)
        ]
        if len(closing) == 1:
            rest = [c for c in sample.columns if c.index in sample.numbers and c.index not in (*fields, *closing)]
            lengths = [c.index for c in rest if not c.field and c.unit in ("km", "m")][:1]
            keep = ("length", "stations", "sigma")
            yield sample.layout(fields | {closing[0]: "dh"} | dict.fromkeys(lengths, "length"), keep)


def customary(block: Block, file: str, options: ReadOptions) -> list[Column] | None:
    """Without a header: only layouts that can hardly mean anything else."""
    sample = _Sample(block)
    width, numeric, texts = sample.width, sample.numbers.keys(), sample.texts
    roles = width in (3, 4) and all(meaning_of(text, "roles") for text in texts[2])
    split = [pair for pair in halves(texts[0]) if pair] if width == 2 else []
    if 1 in numeric and split and len(split) == len(texts[0]) and {a for a, _b in split} & {b for _a, b in split}:
        headings = ["section", "dh"]
    elif 1 in numeric and (roles or (width == 2 and (options.control or 0 not in numeric))):
        headings = ["point", "height", "role", "sigma_mm"][:width]
    elif width == 3 and 2 in numeric and not options.control and (1 not in numeric or set(texts[0]) & set(texts[1])):
        headings = ["from", "to", "dh"]
    elif width == 4 and {2, 3} <= numeric and file.lower().endswith(".dmp"):
        headings = ["from", "to", f"length_{options.unit if options.unit in ('ft', 'usft') else 'm'}", "dh"]
    else:
        return None
    return read_headings(headings)


def control_then_runs(block: Block) -> list[Block] | None:
    """COSA's layout: rows of two are benchmarks, and the rows of four after them are runs with their kilometres."""
    widths = [sum(map(bool, cells)) for _row, cells in block.body]
    first = next((place for place, width in enumerate(widths) if width != 2), 0)
    if block.columns or not first or len(set(widths[first:])) > 1 or widths[first] not in (4, 5):
        return None
    return [
        Block(read_headings(["point", "height"]), block.body[:first]),
        Block(read_headings(["from", "to", "dh", "length_km", "stations"][: widths[first]]), block.body[first:]),
    ]
