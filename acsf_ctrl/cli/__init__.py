"""The `acsf` command. Each subcommand's module is imported only when it is run."""

import logging
import os
import sys
from collections.abc import Sequence
from contextlib import nullcontext
from importlib import import_module

from acsf_ctrl.cli.arguments import parser
from acsf_ctrl.cli.console import complain
from acsf_ctrl.cli.startup import quick_imports
from acsf_ctrl.errors import AcsfError, InputError

_INTERRUPTED, _PIPE_CLOSED = 130, 141


def main(argv: Sequence[str] | None = None) -> int:
    arguments = parser().parse_args(argv)
    if not arguments.debug:
        logging.disable()  # python-can and cantools would add lines of their own to ours
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        imports_libraries = argv is None and arguments.command != "keygen"
        with quick_imports() if imports_libraries else nullcontext():
            command = import_module(f"{__name__}.{arguments.command}")
        status: int = command.main(arguments)
        sys.stdout.flush()
    except KeyboardInterrupt:
        complain("interrupted")
        return _INTERRUPTED
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _PIPE_CLOSED
    except Exception as error:  # Python's own exit status, 1, would read as a failed requirement
        if arguments.debug:
            sys.excepthook(type(error), error, error.__traceback__)
        known = isinstance(error, AcsfError | OSError)
        complain(f"error: {error}" if known else f"internal error: {error!r}; --debug shows where")
        return getattr(error, "exit_status", InputError.exit_status)
    finally:
        logging.disable(logging.NOTSET)
    return status
