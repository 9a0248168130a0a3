"""The child process that runs the engine, and one exchange with it."""

import contextlib
import os
import queue
import re
import shutil
import subprocess
import tempfile
import threading
import time
import weakref
from collections.abc import Callable
from typing import IO

from . import _java
from ._errors import InputError, RunError, warn
from ._messages import Message, read_message

REPLIES = ("done", "bad input", "failed")

# After an interrupt, work has this long to end before its process is killed. A training has longer,
# to save its state.
PATIENCE_SECONDS = 2
TRAINING_PATIENCE_SECONDS = 30

# Hears an event, and returns the answer if it is a question.
Listener = Callable[[Message], Message | None]


def relay(source: IO[bytes], inbox: "queue.SimpleQueue[Message | None]") -> None:
    """Runs on a thread of its own, so that an interrupt never cuts a message in two."""
    with contextlib.suppress(EOFError, OSError, ValueError), source:
        while True:
            inbox.put(read_message(source))
    inbox.put(None)


def end(process: "subprocess.Popen[bytes]", scratch: str, errors: IO[bytes]) -> None:
    process.kill()
    process.wait()
    with contextlib.suppress(OSError):
        assert process.stdin
        process.stdin.close()
    errors.close()
    shutil.rmtree(scratch, ignore_errors=True)


class Child:
    """It ends when nothing refers to it any more, or when its input closes with this process."""

    def __init__(self) -> None:
        self.folder = os.getcwd()
        self.lock = threading.RLock()
        self.inbox: queue.SimpleQueue[Message | None] = queue.SimpleQueue()
        # Environments may be collected in the middle of a call, so the next one closes them.
        self.closed: list[str] = []
        *launch, main = _java.command("org.polgrad.bridge.Bridge")
        self.scratch = tempfile.mkdtemp(prefix="polgrad-")
        self.errors = tempfile.TemporaryFile()
        self.process = subprocess.Popen(
            [*launch, f"-Djava.io.tmpdir={self.scratch}", main, self.scratch],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self.errors,
            env=_java.environment(),
            # Ctrl-C reaches the whole group, and must not end the child.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        self.kill = weakref.finalize(self, end, self.process, self.scratch, self.errors)
        CHILDREN.add(self)
        threading.Thread(target=relay, args=(self.process.stdout, self.inbox), daemon=True).start()

    def is_alive(self) -> bool:
        return self.kill.alive and self.process.poll() is None

    def call(self, request: Message, listener: Listener = lambda event: None) -> Message:
        """Sends a request and returns its reply. The listener may make calls of its own."""
        with self.lock:
            request.head["closed"] = {self.closed.pop(): None for _ in range(len(self.closed))}
            self.send(request)
            training = request.kind == "train"
            asked = False
            try:
                while (event := self.receive()).kind not in REPLIES:
                    training &= event.kind != "trained"
                    asked = event.kind == "ask"
                    if event.kind == "warning":
                        warn(self.text_of(event))
                    elif answer := listener(event):
                        self.send(answer)
                        asked = False
            except BaseException:
                self.cancel(training, asked)
                raise
        if event.kind == "bad input":
            raise InputError(self.text_of(event))
        if event.kind == "failed":
            raise RunError(with_advice(event.head["text"]))
        return event

    def text_of(self, event: Message) -> str:
        """The temporary folder of a frame's file would tell the reader nothing."""
        return re.sub(re.escape(self.scratch) + r".polgrad-\d+.", "", event.head["text"])

    def send(self, message: Message) -> None:
        pieces = message.encode()
        assert self.process.stdin
        try:
            self.process.stdin.writelines(pieces)
            self.process.stdin.flush()
        except (OSError, ValueError):
            raise self.lost() from None
        except BaseException:
            # Half a message cannot be taken back.
            self.kill()
            raise

    def receive(self, deadline: float = float("inf")) -> Message:
        # An endless wait cannot be interrupted on Windows.
        while time.monotonic() < deadline:
            with contextlib.suppress(queue.Empty):
                if (message := self.inbox.get(timeout=0.1)) is None:
                    raise self.lost()
                return message
        raise TimeoutError

    def cancel(self, training: bool, asked: bool) -> None:
        """Leaves the child ready for the next call, or else dead."""
        try:
            self.send(Message({"kind": "no answer" if asked else "cancel"}))
            patience = TRAINING_PATIENCE_SECONDS if training else PATIENCE_SECONDS
            deadline = time.monotonic() + patience
            while (event := self.receive(deadline)).kind not in REPLIES:
                if event.kind == "ask":
                    self.send(Message({"kind": "no answer"}))
                elif event.kind == "trained":
                    deadline = time.monotonic() + PATIENCE_SECONDS
        except (TimeoutError, RunError):
            self.kill()
        except BaseException:
            self.kill()
            raise

    def lost(self) -> RunError:
        said = ""
        if self.kill.alive:
            with contextlib.suppress(subprocess.TimeoutExpired):
                self.process.wait(PATIENCE_SECONDS)
            self.errors.seek(0)
            lines = self.errors.read().decode(errors="replace").splitlines()
            said = "".join(f"\n{line}" for line in lines[-20:] if "incubator" not in line)
        self.kill()
        code = self.process.returncode
        how = f"was killed by signal {-code}" if code < 0 else f"ended with code {code}"
        return RunError(
            f"Polgrad's Java process {how}, maybe for lack of memory. The next call starts a new "
            f"one.{said}"
        )


def with_advice(text: str) -> str:
    if text.startswith("DJL could not load libtorch") and _java.libtorch() is None:
        return (
            "The engine djl needs libtorch, which this package leaves out. Maybe run 'pip install "
            f"torch=={_java.TORCH_VERSION}' and start Python again, or pass engine='simd'."
        )
    return text


CHILDREN: "weakref.WeakSet[Child]" = weakref.WeakSet()
_current: Child | None = None
_starting = threading.Lock()


def child() -> Child:
    """The running child. Java cannot change its working folder, so a new folder gets a new one."""
    global _current
    with _starting:
        if _current is None or not _current.is_alive() or _current.folder != os.getcwd():
            _current = Child()
        return _current


def disown() -> None:
    """A forked process must not hold the children's input open, nor end them."""
    global _current, _starting
    for each in CHILDREN:
        if each.kill.detach() and each.process.stdin:
            with open(os.devnull, "wb") as nowhere:
                os.dup2(nowhere.fileno(), each.process.stdin.fileno(), inheritable=False)
    _current, _starting = None, threading.Lock()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=disown)
