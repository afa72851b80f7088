"""The command line: see docs/command-line.md. Without a subcommand it opens the window."""

import gc
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from levelgui.cli.arguments import COMMANDS, command_parser, window_parser
from levelgui.cli.streams import prepare_streams
from levelgui.i18n import _
from levelgui.model import InputError


def main(arguments: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if arguments is None else arguments)
    prepare_streams()
    if not words or words[0] not in (*COMMANDS, "-h", "--help"):
        options = window_parser().parse_args(words)
        from levelgui.cli.window import open_window

        return open_window(options.files, options.example)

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
        print("levelgui:", _("The output cannot be written: {reason}.").format(reason=error.strerror), file=sys.stderr)
        return 2
    finally:
        gc.enable()
    return status
