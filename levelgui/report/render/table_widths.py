"""The type size and the column widths that make a table fit a page."""

from levelgui.report.document import Table
from levelgui.report.render.fonts import BOLD, text_width

PAD = 4.0  # points, on each side of a cell


def fit_table(table: Table, texts: list[list[str]], width: float) -> tuple[float, list[float]]:
    """Numbers never wrap. Text wraps first, and then the type shrinks."""
    least, wanted = [], []
    right = [column.decimals is not None for column in table.columns]
    for i, column in enumerate(table.columns):
        longest = sorted({cells[i] for cells in texts}, key=len)[-30:]
        body = max(text_width(text, 1, BOLD) for text in longest)
        words = column.title.split() + ([] if right[i] else [word for text in longest for word in text.split()])
        unbroken = min(max((text_width(word, 1, BOLD) for word in words), default=1), 12)
        least.append(max(unbroken, body) + 0.3 if right[i] else unbroken)
        wanted.append(max(body, *(text_width(line, 1, BOLD) for line in column.title.split("\n")), least[-1]))
    room = width - 2 * PAD * len(least)
    size = min(8.0, room / sum(least))
    spare = room / size - sum(least)
    # The smallest needs are met first, so that one long text column does the wrapping.
    ems = list(least)
    order = sorted(range(len(least)), key=lambda i: wanted[i] - least[i])
    for done, i in enumerate(order):
        extra = min(wanted[i] - least[i], spare / (len(order) - done))
        ems[i], spare = ems[i] + extra, spare - extra
    return size, [(em + min(spare / len(ems), 3.0)) * size + 2 * PAD for em in ems]
