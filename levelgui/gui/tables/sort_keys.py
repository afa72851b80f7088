"""A column's values as numbers that sort as they should. Blanks become NaN, which sorts last."""

from itertools import repeat
from typing import Any

import numpy as np

from levelgui.arrays import Floats
from levelgui.model.values import NATURAL_DIGITS

_LONGEST = 240  # bytes of a text that count


def sort_key(values: list[Any]) -> Floats:
    kinds = set(map(type, values))
    blanks, kinds = type(None) in kinds, kinds - {type(None)}
    if kinds != {str}:
        if str in kinds:  # a word among figures
            values = [None if isinstance(value, str) else value for value in values]
        return np.array(values, dtype=float) if kinds else np.full(len(values), np.nan)
    if not blanks and len(set(sample := values[::97])) > len(sample) / 2:
        return natural_ranks(values)
    texts = list(filter(None, dict.fromkeys(values)))
    ranks = dict(zip(texts, natural_ranks(texts).tolist(), strict=True))
    return np.fromiter(map(ranks.get, values, repeat(np.nan)), float)


def natural_ranks(texts: list[str]) -> Floats:
    """The order of `values.natural`, worked out in arrays: a book may hold 100,000 different names."""
    if not texts:
        return np.zeros(0)
    joined = "\0".join(texts)
    if joined.count("\0") >= len(texts):
        joined = "\0".join([text.replace("\0", "\1") for text in texts])
    codes = np.frombuffer(f"{joined}\0".casefold().encode(errors="surrogatepass"), np.uint8)
    # Each number is moved right, as if zeros were put before it.
    starts, stops = np.flatnonzero(np.diff(codes - 48 < 10, prepend=False)).reshape(-1, 2).T
    ends, moves = np.flatnonzero(codes == 0), np.ones(len(codes), dtype=np.intp)
    moves[starts] += np.maximum(NATURAL_DIGITS - (stops - starts), 0)
    places = moves.cumsum() - 1
    padded = np.full(places[-1] + 1 + _LONGEST, 48, dtype=np.uint8)
    padded[places] = codes
    firsts = np.append(0, places[ends[:-1]] + 1)
    sizes = places[ends] - firsts
    width = min(sizes.max() // 8 * 8 + 8, _LONGEST)
    table = np.lib.stride_tricks.sliding_window_view(padded, width)[firsts] * (np.arange(width) < sizes[:, None])
    words = table.view(">u8").astype(np.uint64)
    order = np.lexsort(words.T[::-1])
    ranks = np.zeros(len(texts))
    ranks[order[1:]] = np.diff(words[order], axis=0).any(1).cumsum()
    return np.where(sizes > 0, ranks, np.nan)
