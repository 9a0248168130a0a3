"""Hears a job: shows its progress, and has the caller's functions decide."""

import importlib.util
import sys
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from ._child import child
from ._errors import InputError
from ._frames import decode_frame, encode_frame
from ._messages import Message

Rule = Callable[[pd.DataFrame], pd.DataFrame | Mapping[str, Any]]


@dataclass(frozen=True)
class AgentRule:
    """A rule whose answers are made feasible, as an environment does with actions."""

    decide: Rule

    def __call__(self, states: pd.DataFrame) -> pd.DataFrame | Mapping[str, Any]:
        return self.decide(states)


def in_notebook() -> bool:
    return "ipykernel" in sys.modules


def new_bar(percent: int) -> Any:
    # The widget looks better, but needs a package that not every notebook has.
    widget = in_notebook() and importlib.util.find_spec("ipywidgets") is not None
    tqdm = importlib.import_module("tqdm.auto" if widget else "tqdm").tqdm
    layout = "{desc}: {percentage:3.0f}%|{bar}| {elapsed}, at most {remaining} left{postfix}"
    return tqdm(total=100, initial=percent, desc="Training", bar_format=layout, smoothing=0)


def decisions_of(name: str, rule: Rule, states: pd.DataFrame) -> pd.DataFrame:
    """A rule's answer, in the order of the paths."""
    paths = states.index
    place = f"the baseline {name!r}"
    answer: object = rule(states)
    if isinstance(answer, Mapping):
        lengths = {len(each) for each in answer.values() if pd.api.types.is_list_like(each)}
        if len(lengths) > 1:
            raise InputError(f"{place}: the columns of its answer differ in length.")
        answer = pd.DataFrame(answer, index=None if lengths else paths)
    if not isinstance(answer, pd.DataFrame):
        raise InputError(
            f"{place}: it returned a {type(answer).__name__}. It must return a DataFrame or a "
            "dict, with a column for each decision."
        )
    if len(answer) == len(paths) and not answer.index.equals(paths):
        if not paths.isin(answer.index).all():
            raise InputError(
                f"{place}: the index of its answer is not that of the states, so its rows cannot "
                "be matched with the paths. Maybe build it with index=states.index."
            )
        return answer.reindex(paths)
    return answer


def run(
    request: Message, rules: Mapping[str, Rule] | None, progress: bool | None = False
) -> Message:
    rules = dict(rules or {})
    for name, rule in rules.items():
        if not (isinstance(name, str) and callable(rule)):
            raise InputError(f"against: the entry {name!r} is not a name with a function.")
    request.head["against"] = {name: isinstance(rule, AgentRule) for name, rule in rules.items()}
    shown = in_notebook() or sys.stderr.isatty() if progress is None else progress
    bar: Any = None

    def hear(event: Message) -> Message | None:
        nonlocal bar
        if event.kind == "ask":
            name = event.head["name"]
            answer = Message({"kind": "answer"})
            decisions = decisions_of(name, rules[name], decode_frame(event, "states"))
            answer.head["decisions"] = encode_frame(decisions, name, answer)
            return answer
        if bar is None:
            if shown and event.kind == "progress":
                bar = new_bar(event.head["percent"])
            return None
        if event.kind == "progress":
            bar.update(event.head["percent"] - bar.n)
        elif event.kind == "validated" and event.head["objective"] is not None:
            bar.set_postfix_str(f"validation {event.head['objective']:.5g}", refresh=False)
        elif event.kind == "trained":
            bar.update(bar.total - bar.n)
            bar.close()
        return None

    try:
        return child().call(request, hear)
    finally:
        if bar is not None:
            bar.close()
