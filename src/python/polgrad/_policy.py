"""A trained policy."""

import os
import secrets
from collections.abc import Mapping
from typing import Any

import pandas as pd

from ._child import child
from ._config import File, add_data, changes, path_of, whole
from ._errors import InputError
from ._frames import decode_frame, encode_frame
from ._messages import Message
from ._results import Explanation


class Policy:
    """Raw states in, feasible decisions out. It holds its own file, and can be pickled."""

    def __init__(self, reply: Message, trained_on: pd.DataFrame | None = None) -> None:
        self.inputs: list[str] = reply.head["inputs"]
        self.outputs: list[str] = reply.head["outputs"]
        self._file = reply.blocks[reply.head["policy"]]
        self._trained_on = trained_on

    def decide(
        self,
        states: pd.DataFrame | None = None,
        *,
        data: pd.DataFrame | File | None = None,
        set: Mapping[str, Any] | None = None,
        sample: bool = False,
        seed: int | None = None,
    ) -> pd.DataFrame:
        """Decides for a row for each state, or for each item, as the command act does.

        data is the history so far, and set has today's constants. With sample, each choice is
        drawn by its probability.
        """
        request = self._today("decide", states, data, set)
        if sample:
            request.head["sample"] = secrets.randbits(63) if seed is None else whole(seed, "seed")
        decisions = decode_frame(child().call(request), "table")
        if states is None or len(states) != len(decisions):
            return decisions
        decisions.index = states.index
        outputs = {name.split("[")[0] for name in self.outputs}
        repeated = [
            name for name in states.index.names if name in decisions and name not in outputs
        ]
        return decisions.drop(columns=repeated) if repeated else decisions

    def explain(
        self,
        states: pd.DataFrame | None = None,
        *,
        data: pd.DataFrame | File | None = None,
        set: Mapping[str, Any] | None = None,
    ) -> Explanation:
        """Says what binds each decision, what moved it, and what others would cost."""
        reply = child().call(self._today("explain", states, data, set))
        return Explanation(reply.head["json"], reply.head["text"])

    def save(self, path: File) -> None:
        """Writes the policy's file, which Java and the command line read too."""
        child().call(self._added_to(Message({"kind": "save", "out": path_of(path)})))

    def export(self, path: File) -> None:
        """Writes the policy as an ONNX model."""
        child().call(self._added_to(Message({"kind": "export", "out": path_of(path)})))

    def _today(
        self,
        kind: str,
        states: pd.DataFrame | None,
        data: pd.DataFrame | File | None,
        values: Mapping[str, Any] | None,
    ) -> Message:
        request = Message({"kind": kind, "set": changes(values or {})})
        if states is not None:
            request.head["states"] = encode_frame(states, "the states", request)
        add_data(request, data)
        return self._added_to(request)

    def _added_to(self, request: Message) -> Message:
        request.head["policy"] = request.attach(self._file)
        return request

    def __repr__(self) -> str:
        return f"<polgrad.Policy from {brief(self.inputs)} to {brief(self.outputs)}>"


def brief(names: list[str]) -> str:
    more = f" and {len(names) - 6} more" if len(names) > 6 else ""
    return (", ".join(names[:6]) or "nothing") + more


def load(path: File) -> Policy:
    """Reads a policy's file, or the one in a run's folder."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(
            f"the policy: this is a {type(path).__name__}. It must be a Policy or a path."
        )
    return Policy(child().call(Message({"kind": "describe", "file": path_of(path)})))
