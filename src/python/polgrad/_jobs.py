"""The commands, as functions."""

from __future__ import annotations

import itertools
import shutil
import sys
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, overload

import pandas as pd

from ._config import Config, File, Options, job, path_of, whole
from ._errors import InputError
from ._frames import decode_frame
from ._listening import Rule, run
from ._messages import Message
from ._policy import Policy, load
from ._results import Check, Report, Result, Solution, Sweep

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ._gym import Env, VectorEnv


def train(
    config: Config,
    *,
    out: File | None = None,
    resume: bool = False,
    overwrite: bool = False,
    progress: bool | None = None,
    **options: Unpack[Options],
) -> Result:
    """Trains a policy, and tests it against the baselines.

    The run's files are kept only if out names a folder. An interrupted run is always kept, by
    default under runs/, and goes on with resume=True.
    """
    if resume and (overwrite or out is None):
        raise InputError("resume: it needs the run's folder as out, and no overwrite.")
    request = job("train", config, options)
    name = Path(request.head.get("config", "run")).stem or "run"
    request.head["mode"] = "RESUME" if resume else "OVERWRITE" if overwrite else "REFUSE"
    with tempfile.TemporaryDirectory(prefix="polgrad-") as scratch:
        folder = Path(scratch, name) if out is None else Path(path_of(out))
        request.head["out"] = str(folder)
        try:
            reply = run(request, None, progress)
        except KeyboardInterrupt:
            if (folder / "state.safetensors").exists():
                kept = keep(folder) if out is None else folder
                print(
                    f"Stopped. The run is saved; go on with out={str(kept)!r}, resume=True.",
                    file=sys.stderr,
                )
            raise
    data = options.get("data")
    policy = Policy(reply, data.copy() if isinstance(data, pd.DataFrame) else None)
    return Result(reply.head["json"], reply.head["text"], policy, Report(reply.head["report"]))


def keep(folder: Path) -> Path:
    """Moves a run to a free name under runs/."""
    names = itertools.chain([folder.name], (f"{folder.name}-{n}" for n in itertools.count(2)))
    target = next(Path("runs", name) for name in names if not Path("runs", name).exists())
    try:
        target.parent.mkdir(exist_ok=True)
    except OSError:
        target = Path(tempfile.mkdtemp(prefix="polgrad-"), folder.name)
    return Path(shutil.move(folder, target))


def on_policy(kind: str, policy: Policy, config: Config | None, options: Options) -> Message:
    other_file = "problem.data.file" in options.get("set", {})
    if config is None and options.get("data") is None and not other_file:
        options = {**options, "data": policy._trained_on}
    return policy._added_to(job(kind, config, options))


def evaluate(
    policy: Policy | File,
    config: Config | None = None,
    *,
    against: Mapping[str, Rule] | None = None,
    **options: Unpack[Options],
) -> Result:
    """Tests a policy on its own problem, or on another of the same shape.

    Each function under against is one more baseline, on the same draws. In each period it gets a
    DataFrame with a row for each path, and returns the decisions likewise.
    """
    policy = policy if isinstance(policy, Policy) else load(policy)
    reply = run(on_policy("evaluate", policy, config, options), against)
    return Result(reply.head["json"], reply.head["text"], policy)


def solve(
    config: Config, *, against: Mapping[str, Rule] | None = None, **options: Unpack[Options]
) -> Solution:
    """Computes the baselines alone."""
    reply = run(job("solve", config, options), against)
    return Solution(reply.head["json"], reply.head["text"])


def check(config: Config, **options: Unpack[Options]) -> Check:
    """Compiles a config, describes it, warns, and tests its gradient."""
    reply = run(job("check", config, options), None)
    lines = [f"{heading:<10} {text}" for heading, text in reply.head["summary"]]
    return Check(reply.head["json"], "\n".join(lines))


def simulate(
    policy: Policy | File,
    config: Config | None = None,
    *,
    paths: int | None = None,
    baseline: str | None = None,
    **options: Unpack[Options],
) -> pd.DataFrame:
    """The first test paths of a policy, or of a named baseline, with a row for each period."""
    policy = policy if isinstance(policy, Policy) else load(policy)
    request = on_policy("simulate", policy, config, options)
    request.head["paths"] = None if paths is None else whole(paths, "paths")
    request.head["baseline"] = baseline
    return decode_frame(run(request, None), "table").astype({"path": "int64", "t": "int64"})


def sweep(config: Config, out: File, **options: Unpack[Options]) -> Sweep:
    """Trains many settings on many seeds in a folder, and ranks them. Call it again to go on."""
    request = job("sweep", config, options)
    request.head["out"] = path_of(out)
    reply = run(request, None)
    return Sweep(reply.head["json"], reply.head["text"], Report(reply.head["report"]))


@overload
def gym(
    config: Config, *, paths: None = None, periods: int | None = None, **options: Unpack[Options]
) -> Env: ...


@overload
def gym(
    config: Config, *, paths: int, periods: int | None = None, **options: Unpack[Options]
) -> VectorEnv: ...


def gym(
    config: Config,
    *,
    paths: int | None = None,
    periods: int | None = None,
    **options: Unpack[Options],
) -> Env | VectorEnv:
    """A config as a Gymnasium environment, or with paths as a vector of so many.

    An episode is truncated after so many periods.
    """
    # Gymnasium is slow to import, and most uses need none of it.
    from ._gym import Env, Episodes, VectorEnv

    request = job("open", config, options)
    request.head["paths"] = 1 if paths is None else whole(paths, "paths")
    request.head["periods"] = None if periods is None else whole(periods, "periods")
    episodes = Episodes(request, options.get("seed"))
    return Env(episodes) if paths is None else VectorEnv(episodes)
