"""Standard output and error, made fit for any console, file or pipe, and for having none."""

import codecs
import errno
import io
import os
import sys
from typing import Any, TextIO

_PLAIN = {"−": "-", "–": "-", "→": "->", "σ": "sigma", "Δ": "d", "√": "sqrt ", "Σ": "S", "₁": "1", "₂": "2", "χ": "chi"}
_PLAIN |= {"…": "...", "±": "+-", "·": "*", "²": "2", "“": '"', "”": '"', "≤": "<=", "≥": ">=", "×": "x", "″": '"'}
_READER_GONE = (errno.EPIPE, errno.EINVAL) if os.name == "nt" else (errno.EPIPE,)


def _in_ascii(error: UnicodeError) -> tuple[str, int]:
    """For a code page that lacks a sign. A minus stays a minus, and two names never become the same `??`."""
    assert isinstance(error, UnicodeEncodeError)
    lacking = error.object[error.start : error.end]
    return "".join(_PLAIN.get(sign) or sign.encode("unicode_escape").decode() for sign in lacking), error.end


codecs.register_error("levelgui", _in_ascii)


class _Outlet(io.FileIO):
    """Goes on when its reader has left, as `| head` does, so that the exit status is still the command's own."""

    def write(self, data: Any) -> int:
        try:
            return super().write(data)
        except OSError as error:
            if error.errno not in _READER_GONE:
                raise
            return len(data)


def _prepared(stream: TextIO | None, original: TextIO | None) -> TextIO:
    if stream is None:  # levelgui-window.exe has no console
        return open(os.devnull, "w", encoding="utf-8", errors="levelgui")
    if not isinstance(stream, io.TextIOWrapper):
        return stream
    # Windows would write files and pipes in its code page, which has the letters of one alphabet only.
    encoding = stream.encoding if stream.isatty() or os.environ.get("PYTHONIOENCODING") else "utf-8"
    if stream is original and not stream.isatty():
        outlet = io.BufferedWriter(_Outlet(stream.fileno(), "w", closefd=False))
        return io.TextIOWrapper(outlet, encoding, "levelgui", line_buffering=stream.line_buffering)
    stream.reconfigure(encoding=encoding, errors="levelgui")
    return stream


def prepare_streams() -> None:
    sys.stdout, sys.stderr = _prepared(sys.stdout, sys.__stdout__), _prepared(sys.stderr, sys.__stderr__)
