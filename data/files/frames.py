"""Reads Parquet files. pandas objects are written as Parquet first, so that the same rules apply to them."""

from __future__ import annotations

import pandas as pd
import pyarrow as pa

from tsrepro.data.errors import InputError
from tsrepro.data.files.cells import cleaned
from tsrepro.data.files.sheet import Sheet, check_size, frame_of


def as_parquet(data: pd.Series | pd.DataFrame, name: str = "value") -> bytes:
    """The data as a Parquet file. An unnamed Series gets `name`, and an index of dates or labels becomes a column."""
    if isinstance(data, pd.Series):
        data = data.to_frame(name if data.name is None else data.name)
    if not isinstance(data, pd.DataFrame):
        raise InputError(f"Expected a pandas Series or DataFrame, got {type(data).__name__}.")
    names = [" ".join(map(str, name)).strip() if isinstance(name, tuple) else str(name) for name in data.columns]
    frame = data.set_axis(names, axis="columns")
    frame = frame.reset_index(drop=_is_row_numbers(frame.index), allow_duplicates=True).rename(columns=str)
    if frame.columns.has_duplicates:
        raise InputError(f"Several columns are called '{frame.columns[frame.columns.duplicated()][0]}'. Rename them.")
    mixed = [column for column, dtype in frame.dtypes.items() if pd.api.types.is_object_dtype(dtype)]
    try:
        return frame.astype(dict.fromkeys(mixed, "string")).to_parquet(index=False)
    except (NotImplementedError, TypeError, ValueError) as error:
        raise InputError(f"The data cannot be taken as a table of numbers and dates ({error}).") from error


def _is_row_numbers(index: pd.Index) -> bool:
    if index.name is not None or not pd.api.types.is_integer_dtype(index):
        return False
    return not (len(index) > 0 and 1500 <= index.min() <= index.max() < 2200)  # these would be years


def parquet_sheet(content: bytes) -> Sheet:
    from pyarrow import parquet

    try:
        file = parquet.ParquetFile(pa.BufferReader(content))
        check_size(file.metadata.num_rows, file.metadata.num_columns)
        table = file.read(use_threads=False)
        table = table.drop_columns([field.name for field in table.schema if pa.types.is_nested(field.type)])
        texts = [_as_texts(column) for column in table.columns]
    except (pa.ArrowException, OSError) as error:
        raise InputError(f"It is not a readable Parquet file ({error}).") from error
    zone = next((field.type.tz for field in table.schema if pa.types.is_timestamp(field.type)), None)
    names = ["index" if name.startswith("__index_level_") else cleaned(name) for name in table.column_names]
    return Sheet(frame_of(texts, pd.RangeIndex(1, len(table) + 1)), names=names, zone=zone)


def _as_texts(column: pa.ChunkedArray) -> pa.ChunkedArray:
    """The column as text. Floats get all the digits that it takes to read them back exactly."""
    if isinstance(column.type, pa.BaseExtensionType):  # pandas' periods
        periods = column.type.to_pandas_dtype().__from_arrow__(column)
        column = pa.chunked_array([periods.to_timestamp()])
    if pa.types.is_floating(column.type):
        column = column.cast(pa.float64())
    if pa.types.is_timestamp(column.type):
        column = column.cast(pa.timestamp("us", column.type.tz), safe=False)
    if pa.types.is_duration(column.type):
        column = pa.chunked_array([column.to_pandas().dt.total_seconds()])
    return column.cast(pa.string()).fill_null("")
