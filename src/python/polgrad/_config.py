"""Turns a config and the options that go with it into a request."""

import datetime
import json
import math
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, TypedDict

import numpy as np
import pandas as pd

from . import _java
from ._errors import InputError
from ._frames import encode_frame
from ._messages import Message

File = str | os.PathLike[str]
Config = File | Mapping[str, Any]


class Options(TypedDict, total=False):
    """What every job takes beside its config. docs/python.md describes each."""

    data: pd.DataFrame | File | None
    tables: Mapping[str, pd.DataFrame]
    seed: int | None
    set: Mapping[str, Any]
    device: str
    engine: str
    threads: int | None
    jars: Iterable[File]


def example(name: str) -> Path:
    """The file of a shipped config, such as "lost-sales" or "practice/hotel"."""
    folder = _java.home() / "configs"
    known = {file.relative_to(folder).with_suffix("").as_posix() for file in folder.rglob("*.yaml")}
    if name not in known:
        raise InputError(
            f"no shipped config is named {name!r}. There are: {', '.join(sorted(known))}."
        )
    return folder / f"{name}.yaml"


def path_of(file: File) -> str:
    return os.path.expanduser(file)


def plain(value: Any, key: str) -> Any:
    """A value in the types that JSON has, which is also YAML."""
    if isinstance(value, pd.DataFrame):
        return plain(value.to_dict("records"), key)
    if isinstance(value, np.ndarray | np.generic | pd.Series | pd.Index):
        return plain(value.tolist(), key)
    if isinstance(value, Mapping):
        inside = f"{key}." if key else ""
        return {str(name): plain(each, f"{inside}{name}") for name, each in value.items()}
    if isinstance(value, list | tuple | range):
        return [plain(each, key) for each in value]
    if isinstance(value, os.PathLike | datetime.date):
        return str(value)
    if isinstance(value, float) and not math.isfinite(value):
        return str(value)
    if value is None or isinstance(value, str | int | float):
        return value
    raise InputError(
        f"{key}: a config cannot hold a {type(value).__name__}. Maybe give a number, or an "
        "expression as text."
    )


def as_yaml(value: Any, key: str = "") -> str:
    return json.dumps(plain(value, key), ensure_ascii=False)


def changes(values: Mapping[str, Any]) -> dict[str, str]:
    return {key: as_yaml(value, key) for key, value in values.items()}


def whole(value: Any, name: str) -> int:
    if (
        isinstance(value, bool)
        or not isinstance(value, int | np.integer)
        or abs(int(value)) >= 2**31
    ):
        raise InputError(f"{name}: the value is {value!r}. It must be a whole number below 2**31.")
    return int(value)


def add_data(request: Message, data: pd.DataFrame | File | None) -> None:
    if isinstance(data, str | os.PathLike):
        request.head["dataFile"] = os.path.abspath(path_of(data))
    elif data is not None:
        request.head["data"] = encode_frame(data, "data", request)


def job(kind: str, config: Config | None, options: Options) -> Message:
    """A request on a config. With none, it is on that of the policy which the caller adds."""
    if unknown := options.keys() - Options.__annotations__.keys():
        raise TypeError(
            f"unexpected keyword argument {min(unknown)!r}. To change a key of the config, pass "
            "set={'training.updates': 500} or the like."
        )
    request = Message({"kind": kind})
    head = request.head
    if isinstance(config, Mapping):
        head["yaml"] = as_yaml(config)
    elif isinstance(config, str) and "\n" in config:
        head["yaml"] = config
    elif isinstance(config, str | os.PathLike):
        head["config"] = path_of(config)
    elif config is not None:
        raise InputError(
            f"the config: this is a {type(config).__name__}. It must be a path, a dict or text."
        )
    seed, threads = options.get("seed"), options.get("threads")
    head["set"] = changes(options.get("set", {})) | changes(
        {} if seed is None else {"training.seed": seed}
    )
    add_data(request, options.get("data"))
    head["tables"] = {
        name: encode_frame(table, f"the table {name}", request)
        for name, table in options.get("tables", {}).items()
    }
    head["device"] = options.get("device", "auto")
    head["engine"] = options.get("engine", "auto")
    head["threads"] = None if threads is None else whole(threads, "threads")
    head["jars"] = [path_of(jar) for jar in options.get("jars", ())]
    return request
