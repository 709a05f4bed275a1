"""Reads Parquet as the lariat command does, where Spark alone would not."""

import re
import warnings
from typing import Any

import pyarrow
import pyarrow.fs
import pyarrow.parquet
from pyspark.sql import Column, DataFrame, SparkSession, functions, types

from ._rows import INDEX, numbered

_TICKS_PER_DAY = {"s": 86_400.0, "ms": 86_400e3, "us": 86_400e6, "ns": 86_400e9}


def read_parquet(spark: SparkSession, path: str) -> DataFrame:
    """A Parquet file or folder, with durations and nanosecond times in days, and the index columns of pandas left out of `.`.

    It sets `spark.sql.legacy.parquet.nanosAsLong` in the session, without which Spark refuses a file that has such a time.
    """
    spark.conf.set("spark.sql.legacy.parquet.nanosAsLong", "true")
    frame = spark.read.parquet(path)
    try:
        with _open(min(frame.inputFiles())) as file:
            schema = pyarrow.parquet.read_schema(file)
    except (OSError, pyarrow.ArrowException) as failure:
        warnings.warn(
            f"PyArrow cannot read {path}, so any durations, nanosecond times and indexes are plain numbers: {failure}", stacklevel=2
        )
        return frame
    return numbered(frame).select([_restored(functions.col(f"c{place}"), field, schema) for place, field in enumerate(frame.schema)])


def is_parquet(spark: SparkSession, path: str) -> bool:
    """By the first bytes of its first file, or by that file's name where only Spark can reach it."""
    first = min(spark.read.format("binaryFile").load(path).inputFiles(), default=path)
    try:
        with _open(first) as file:
            return bool(file.read(4) == b"PAR1")
    except (OSError, pyarrow.ArrowException):
        return first.endswith(".parquet") or path.rstrip("/").endswith(".parquet")


def _open(uri: str) -> Any:  # noqa: ANN401
    system, path = pyarrow.fs.FileSystem.from_uri(re.sub("^s3[an]:", "s3:", uri))
    return system.open_input_file(path)


def _restored(column: Column, field: types.StructField, schema: Any) -> Column:  # noqa: ANN401
    # A partition column is in no file.
    stored = schema.field(field.name).type if field.name in schema.names else None
    if isinstance(field.dataType, types.LongType) and isinstance(stored, pyarrow.DurationType | pyarrow.TimestampType):
        column = column / _TICKS_PER_DAY[stored.unit]
    is_index = field.name in (schema.pandas_metadata or {}).get("index_columns", [])
    return column.alias(field.name, metadata={INDEX: is_index})
