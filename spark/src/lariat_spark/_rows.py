"""Turns a DataFrame into partitions of bytes that lariat reads as it would a file."""

import unicodedata
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import Any

from pyspark import RDD
from pyspark.sql import DataFrame, SparkSession, functions, types

from . import _executor

# The key in a field's metadata that marks an index of pandas, which is no part of `.` in a formula.
INDEX = "lariat.index"

_FLAT = (
    types.NumericType,
    types.StringType,
    types.BinaryType,
    types.BooleanType,
    types.DateType,
    types.TimestampType,
    types.TimestampNTZType,
    types.DayTimeIntervalType,
)


def numbered(frame: DataFrame) -> DataFrame:
    """The columns under names that Spark cannot take for paths into a struct, as it does those with a dot."""
    return frame.toDF(*(f"c{place}" for place in range(len(frame.columns))))


def used_columns(frame: DataFrame, wanted: Sequence[str] | None) -> dict[int, str]:
    """The flat columns by place. If a wanted one is absent they all go, so that lariat's refusal can say what there is."""
    flat = {place: field.name for place, field in enumerate(frame.schema) if isinstance(field.dataType, _FLAT)}
    keys = {_key(name) for name in wanted or []}
    found = {place: name for place, name in flat.items() if _key(name) in keys}
    return found if found and keys - {"pi"} <= set(map(_key, found.values())) else flat


def typed(frame: DataFrame, wanted: Sequence[str] | None) -> RDD[bytes]:
    used = used_columns(frame, wanted)
    indexes = [field.name for field in frame.schema if field.metadata.get(INDEX)]
    return _chunks(numbered(frame).select([f"c{place}" for place in used]), partial(_executor.arrow_stream, list(used.values()), indexes))


def lines(spark: SparkSession, path: str) -> RDD[bytes]:
    """Delimited text, which only lariat parses. Lines go as bytes, since Spark would take them for UTF-8."""
    text = spark.read.text(path)
    if len(text.columns) > 1:
        warnings.warn(f"The partition columns {text.columns[1:]} of delimited text are not read.", stacklevel=2)
    frame = text.select(functions.col("value").cast("binary"))
    first = frame.first()
    header = bytes(first[0]) if first else b""
    return _chunks(frame.where(functions.col("value") != functions.lit(header)), partial(_executor.text_stream, header))


def _chunks(frame: DataFrame, encode: Callable[[Iterable[Any]], Iterator[bytes]]) -> RDD[bytes]:
    as_column = _executor.as_column
    return frame.mapInArrow(lambda batches: as_column(encode(batches)), "chunk binary").rdd.map(lambda row: bytes(row[0]))


def _key(name: str) -> str:
    return unicodedata.normalize("NFC", name).strip().casefold()
