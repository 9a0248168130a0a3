"""The command polgrad."""

import os
import signal
import subprocess
import sys

from . import _java
from ._errors import RunError


def drop_incubator_notice() -> None:
    """Sends the error stream through a process that leaves out a line which Java must print."""
    source, sink = os.pipe()
    if os.fork() == 0:
        for ignored in (signal.SIGINT, signal.SIGTERM):
            signal.signal(ignored, signal.SIG_IGN)
        for unused in (0, 1, sink):
            os.close(unused)
        with open(source, "rb") as errors:
            for line in errors:
                if line.startswith(b"WARNING: Using incubator modules"):
                    break
                os.write(2, line)
            while chunk := errors.read1():
                os.write(2, chunk)
        os._exit(0)
    os.dup2(sink, 2)


def main() -> None:
    terminal = ["-Dpolgrad.terminal=true"] if sys.stderr.isatty() else []
    try:
        command = [*_java.command("org.polgrad.cli.Main", *terminal), *sys.argv[1:]]
    except RunError as error:
        sys.exit(f"error: {error}")
    if os.name != "posix":
        sys.exit(subprocess.call(command, env=_java.environment()))
    # Java takes this process's place, so it gets its signals and cannot outlive it.
    drop_incubator_notice()
    os.execve(command[0], command, _java.environment())


if __name__ == "__main__":
    main()
