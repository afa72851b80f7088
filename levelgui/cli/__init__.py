"""The command line: see docs/command-line.md. Without a subcommand it opens the window."""

import codecs
import gc
import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from levelgui.cli.arguments import COMMANDS, command_parser, window_parser
from levelgui.i18n import _
from levelgui.model import InputError
from levelgui.system_libraries import why_no_window

_PLAIN = {"−": "-", "–": "-", "→": "->", "σ": "sigma", "Δ": "d", "√": "sqrt ", "Σ": "S", "₁": "1", "₂": "2", "χ": "chi"}
_PLAIN |= {"…": "...", "±": "+-", "·": "*", "²": "2", "“": '"', "”": '"', "≤": "<=", "≥": ">=", "×": "x", "″": '"'}


def _in_ascii(error: UnicodeError) -> tuple[str, int]:
    """For code pages that lack a sign. Above all, a minus must not become a question mark."""
    assert isinstance(error, UnicodeEncodeError)
    return "".join(_PLAIN.get(sign, "?") for sign in error.object[error.start : error.end]), error.end


codecs.register_error("levelgui", _in_ascii)


def main(arguments: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if arguments is None else arguments)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="levelgui")
    if not words or words[0] not in (*COMMANDS, "-h", "--help"):
        options = window_parser().parse_args(words)
        if cause := why_no_window():
            print(f"levelgui: {cause}", file=sys.stderr)
            return 2
        from levelgui.gui.shell import run

        return run(options.files, options.example)

    options = command_parser().parse_args(words)
    module, function = options.handler.split(":")
    gc.disable()  # a large network is millions of objects and no garbage: collecting would double the time
    if options.handler != "files:read":  # which needs no NumPy
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # its threads take longer to start than they save here
        import_module("levelgui.lazy_numpy").defer_unused_parts()
    try:
        status: int = getattr(import_module(f"levelgui.cli.{module}"), function)(options)
        sys.stdout.flush()
        if arguments is None:  # the process ends here. Freeing its objects one by one would only take time
            sys.stderr.flush()
            os._exit(status)
    except InputError as error:
        print(f"levelgui: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print(_("Interrupted."), file=sys.stderr)
        return 130
    except OSError as error:  # files speak for themselves, so this is the output
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):  # as with `| head`
            return 0
        print("levelgui:", _("The output cannot be written: {reason}.").format(reason=error.strerror), file=sys.stderr)
        return 2
    finally:
        gc.enable()
    return status
