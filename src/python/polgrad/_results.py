"""What jobs return, and how a notebook shows it."""

from __future__ import annotations

import html
import math
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

if TYPE_CHECKING:
    from ._config import File
    from ._policy import Policy

Interval = tuple[float, float]


def number(value: float | None) -> float:
    """JSON has null for a figure that does not exist."""
    return math.nan if value is None else float(value)


def ends(pair: list[float | None]) -> Interval:
    return number(pair[0]), number(pair[1])


def estimates(entries: dict[str, dict[str, Any]]) -> pd.DataFrame:
    rows = [
        (number(each["value"]), *ends(each["interval"] or [None, None]))
        for each in entries.values()
    ]
    return pd.DataFrame(rows, index=list(entries), columns=["value", "low", "high"])


def as_html(table: pd.DataFrame, title: str, warnings: list[str]) -> str:
    notes = "".join(f"<p><b>Warning:</b> {html.escape(text)}</p>" for text in warnings)
    with pd.option_context("display.max_colwidth", None):
        body = table.to_html(na_rep="", float_format="{:.6g}".format)
    # These classes keep a notebook from reading dollar signs as mathematics.
    return (
        f'<div class="tex2jax_ignore mathjax_ignore"><p>{html.escape(title)}</p>{body}{notes}</div>'
    )


@dataclass(frozen=True, repr=False)
class Report:
    """A run's page of charts. A notebook shows it inline."""

    html: str

    def save(self, path: File) -> None:
        Path(path).expanduser().write_text(self.html, encoding="utf-8")

    def _repr_html_(self) -> str:
        style = "width: 100%; height: 640px; border: 0"
        return f'<iframe sandbox style="{style}" srcdoc="{html.escape(self.html)}"></iframe>'

    def __repr__(self) -> str:
        return "<polgrad.Report; a notebook shows it, and save(path) writes it>"


@dataclass(frozen=True, repr=False)
class Score:
    """The test of a policy or of a baseline. json has all of it, under the command line's keys."""

    json: dict[str, Any]

    @property
    def objective(self) -> float:
        """The cost or the reward."""
        return number(self.json["objective"])

    @property
    def interval(self) -> Interval:
        """Its confidence interval. An exact figure has both ends on it."""
        return ends(self.json.get("interval", [self.objective] * 2))

    @property
    def gap(self) -> float:
        """How much worse the policy is than this baseline, in percent; NaN if it is no rival."""
        return number(self.json.get("gap"))

    @property
    def gap_interval(self) -> Interval:
        return ends(self.json.get("gapInterval", [None, None]))

    @property
    def parameters(self) -> dict[str, Any]:
        """Those of a tuned formula."""
        return dict(self.json.get("parameters", {}))

    @property
    def metrics(self) -> pd.DataFrame:
        return estimates(self.json.get("metrics", {}))

    @property
    def breakdown(self) -> pd.DataFrame:
        """The terms that add up to the mean objective."""
        terms = self.json.get("breakdown", [])
        table = estimates(dict(zip(map(str, range(len(terms))), terms, strict=True)))
        return table.set_axis([term["term"] for term in terms])

    def __repr__(self) -> str:
        return f"Score(objective={self.objective:.6g}, gap={self.gap:.3g})"


@dataclass(frozen=True, repr=False)
class Printed:
    """What a command prints, with --json and without."""

    json: dict[str, Any]
    text: str

    @property
    def warnings(self) -> list[str]:
        return list(self.json["warnings"])

    def __repr__(self) -> str:
        return self.text


@dataclass(frozen=True, repr=False)
class Solution(Printed):
    """The baselines of a config."""

    @property
    def baselines(self) -> dict[str, Score]:
        return {name: Score(each) for name, each in self.json["baselines"].items()}

    @property
    def table(self) -> pd.DataFrame:
        """A row for the policy, if there is one, and for each baseline."""
        own = [("policy", Score(self.json))] if "objective" in self.json else []
        scores = [*own, *self.baselines.items()]
        return pd.DataFrame(
            [
                (
                    each.objective,
                    *each.interval,
                    each.gap,
                    *each.gap_interval,
                    each.json.get("note", ""),
                )
                for _, each in scores
            ],
            index=[name for name, _ in scores],
            columns=["objective", "low", "high", "gap", "gap_low", "gap_high", "note"],
        )

    def _repr_html_(self) -> str:
        table = self.table.dropna(axis="columns", how="all").rename(columns={"gap": "gap, %"})
        return as_html(table, self.text.splitlines()[0], self.warnings)


@dataclass(frozen=True, repr=False)
class Result(Solution, Score):
    """A policy, and its test beside the baselines. Only a training has a report."""

    policy: Policy
    report: Report | None = None

    @property
    def sensitivity(self) -> pd.DataFrame:
        """How the best objective changes for one more unit of each constant."""
        return estimates(self.json["sensitivity"])


@dataclass(frozen=True, repr=False)
class Check(Printed):
    """How a config was read, and whether its gradient is right."""


@dataclass(frozen=True, repr=False)
class Explanation(Printed):
    """Why a policy decides as it does."""

    @property
    def rows(self) -> list[dict[str, Any]]:
        """For each state its decisions, binding, inputs and alternatives."""
        return list(self.json["rows"])


@dataclass(frozen=True, repr=False)
class Sweep(Printed):
    """The settings of a sweep, ranked."""

    report: Report

    @property
    def table(self) -> pd.DataFrame:
        figures = ("rank", "validation", "objective")
        return pd.DataFrame(
            each["settings"] | {name: each.get(name) for name in figures}
            for each in self.json["ranking"]
        )

    def _repr_html_(self) -> str:
        return as_html(self.table, "Settings, by their rank on validation", self.warnings)
