"""What crosses the pipe: a JSON object, and blocks of bytes that it names by their position."""

import json
import struct
from dataclasses import dataclass, field
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

MARK = b"pgrd"


@dataclass
class Message:
    head: dict[str, Any]
    blocks: list[bytes] = field(default_factory=list)

    @property
    def kind(self) -> str:
        return str(self.head["kind"])

    def attach(self, block: bytes) -> int:
        self.blocks.append(block)
        return len(self.blocks) - 1

    def numbers(self, position: int) -> NDArray[np.float64]:
        return np.frombuffer(self.blocks[position], "<f8")

    def encode(self) -> list[bytes]:
        pieces = [MARK, struct.pack("<i", len(self.blocks))]
        for part in [json.dumps(self.head).encode(), *self.blocks]:
            pieces += [struct.pack("<i", len(part)), part]
        return pieces


def read_message(stream: IO[bytes]) -> Message:
    """Passes over what Java itself prints between messages. Raises EOFError at the end."""

    def exactly(count: int) -> bytes:
        data = stream.read(count)
        if len(data) < count:
            raise EOFError
        return data

    def number() -> int:
        return int.from_bytes(exactly(4), "little")

    latest = exactly(len(MARK))
    while latest != MARK:
        latest = latest[1:] + exactly(1)
    head, *blocks = [exactly(number()) for _ in range(number() + 1)]
    return Message(json.loads(head), blocks)
