"""Trains neural policies for control and resource allocation.

The engine is in Java. It runs in one child process, which starts on first use and ends with this
one.
"""

from ._config import example
from ._errors import InputError, PolgradWarning, RunError
from ._jobs import check, evaluate, gym, simulate, solve, sweep, train
from ._policy import Policy, load
from ._results import Check, Explanation, Report, Result, Score, Solution, Sweep

__all__ = [
    "Check",
    "Explanation",
    "InputError",
    "PolgradWarning",
    "Policy",
    "Report",
    "Result",
    "RunError",
    "Score",
    "Solution",
    "Sweep",
    "check",
    "evaluate",
    "example",
    "gym",
    "load",
    "simulate",
    "solve",
    "sweep",
    "train",
]
