"""A pandas Series or DataFrame as a Parquet file, so that it is read by the same rules as any other."""

from __future__ import annotations

import pandas as pd

from tsrepro.data.errors import InputError


def as_parquet(data: pd.Series | pd.DataFrame, name: str = "value") -> bytes:
    """A Series without a name gets `name`. The index becomes a column, unless it merely numbers the rows."""
    if isinstance(data, pd.Series):
        data = data.to_frame(name if data.name is None else data.name)
    if not isinstance(data, pd.DataFrame):
        raise InputError(f"Expected a pandas Series or DataFrame, got {type(data).__name__}.")
    frame = data.set_axis([_flat(column) for column in data.columns], axis="columns")
    frame = frame.reset_index(drop=_numbers_rows(frame.index), allow_duplicates=True).rename(columns=str)
    if frame.columns.has_duplicates:
        raise InputError(f"Several columns are called '{frame.columns[frame.columns.duplicated()][0]}'. Rename them.")
    mixed = [column for column, dtype in frame.dtypes.items() if pd.api.types.is_object_dtype(dtype)]
    try:
        return frame.astype(dict.fromkeys(mixed, "string")).to_parquet(index=False)
    except (NotImplementedError, TypeError, ValueError) as error:
        raise InputError(f"The data cannot be taken as a table of numbers and dates ({error}).") from error


def _flat(name: object) -> str:
    return " ".join(map(str, name)).strip() if isinstance(name, tuple) else str(name)


def _numbers_rows(index: pd.Index) -> bool:
    if index.name is not None or not pd.api.types.is_integer_dtype(index):
        return False
    are_years = len(index) > 0 and 1500 <= index.min() <= index.max() < 2200
    return not are_years
