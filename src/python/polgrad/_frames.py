"""DataFrames to and from the columns of a message."""

from typing import Any

import numpy as np
import pandas as pd

from ._errors import InputError
from ._messages import Message

NUMERIC = {"floating", "integer", "mixed-integer-float", "decimal", "boolean", "empty"}

# A double holds every whole number up to this.
LARGEST_WHOLE = 2**53


def encode_frame(frame: pd.DataFrame, what: str, message: Message) -> dict[str, Any]:
    """An index counts as columns where it has a name, or holds times."""
    if not isinstance(frame, pd.DataFrame):
        raise InputError(f"{what}: this is a {type(frame).__name__}. It must be a DataFrame.")
    columns = [(str(name), column) for name, column in frame.items()]
    taken = {name for name, _ in columns}
    for level in reversed(range(frame.index.nlevels)):
        values = frame.index.get_level_values(level)
        timed = isinstance(values, pd.DatetimeIndex | pd.PeriodIndex)
        name = "index" if values.name is None else str(values.name)
        if (values.name is not None or timed) and name not in taken:
            columns.insert(0, (name, pd.Series(values)))
    encoded = [{"name": name, **encode_column(column, message)} for name, column in columns]
    return {"rows": len(frame), "columns": encoded}


def encode_column(column: pd.Series, message: Message) -> dict[str, Any]:
    if isinstance(column.dtype, pd.CategoricalDtype):
        positions = column.cat.codes.to_numpy()
        column = pd.Series(column.cat.categories.array.take(positions, allow_fill=True))
    if isinstance(column.dtype, pd.PeriodDtype):
        column = column.dt.to_timestamp()
    if isinstance(column.array, pd.arrays.DatetimeArray):
        return encode_times(column, message)
    kind = pd.api.types.infer_dtype(column, skipna=True)
    if kind in NUMERIC:
        numbers = column.to_numpy(dtype="<f8", na_value=np.nan)
        # Long whole numbers are names, and must keep every digit.
        if kind != "integer" or not (np.abs(numbers) >= LARGEST_WHOLE).any():
            return {"numbers": message.attach(numbers.tobytes())}
    # A cell may hold anything, such as a list, which cannot be hashed.
    texts = column.map(str, na_action="ignore") if kind == "mixed" else column
    codes, labels = pd.factorize(texts)
    return {
        "labels": [str(label) for label in labels],
        "codes": message.attach(codes.astype("<i4").tobytes()),
    }


def encode_times(column: pd.Series, message: Message) -> dict[str, Any]:
    local = column.dt.tz_localize(None)
    encoded = {"times": message.attach(local.to_numpy("<M8[us]").tobytes())}
    if column.dt.tz is not None:
        offsets = (local - column.dt.tz_convert(None)).dt.total_seconds().fillna(0)
        encoded["offsets"] = message.attach(offsets.to_numpy().astype("<i4").tobytes())
    return encoded


def decode_frame(message: Message, key: str) -> pd.DataFrame:
    frame = message.head[key]
    columns: dict[str, Any] = {}
    for column in frame["columns"]:
        if "numbers" in column:
            columns[column["name"]] = message.numbers(column["numbers"])
        else:
            codes = np.frombuffer(message.blocks[column["codes"]], "<i4")
            columns[column["name"]] = np.array(column["labels"], dtype=object)[codes]
    return pd.DataFrame(columns, index=pd.RangeIndex(frame["rows"]), copy=True)
