"""The `ucorr` command."""

import os
import sys
import warnings
from collections.abc import Sequence

from ucorr._cli.arguments import build_parser
from ucorr._cli.messages import note, say


def main(argv: Sequence[str] | None = None) -> int:
    arguments = list(sys.argv[1:] if argv is None else argv)
    try:
        _run(arguments)
    except BrokenPipeError:  # the reader, such as head, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except KeyboardInterrupt:
        return 130
    except OSError as error:
        say(f"error: {error.filename}: {error.strerror}" if error.filename else f"error: {error}")
        return 2
    except ValueError as error:
        say(f"error: {error}")
        return 2
    return 0


def _run(arguments: list[str]) -> None:
    if arguments[:1] == ["reproduce"]:
        from ucorr._cli.reproduce import reproduce

        reproduce(arguments[1:])
    options = build_parser().parse_args(arguments)
    from ucorr._cli import commands  # loads NumPy and pandas, which --help can do without

    # Notes wait for success, so that bad input gets its one line and nothing else.
    notes: list[str] = []
    with warnings.catch_warnings():
        warnings.showwarning = lambda message, *_, **__: notes.append(str(message))  # type: ignore[assignment]
        warnings.simplefilter("always", UserWarning)
        run = commands.run_test if options.command == "test" else commands.run_screen
        run(options, notes)
    note(notes)
    sys.stdout.flush()
