"""Scores a DataFrame with a saved model."""

import json
import os
import subprocess
from functools import partial
from pathlib import Path
from typing import Literal

import pyarrow
from pyspark.sql import DataFrame, types

from . import _executor, _rows
from ._driver import LariatError, ship


def predict(
    frame: DataFrame,
    model: str,
    *,
    lariat: str,
    kind: Literal["response", "link", "class"] = "response",
    at: Literal["min", "1se"] | float | None = None,
    column: str = "prediction",
) -> DataFrame:
    """The frame with a further column of predictions, which is null where a cell that the model needs is.

    `model` is the path of a model file on the driver. `kind` and `at` are the `--type` and the `--lambda` of `lariat predict`.
    """
    if column in frame.columns:
        raise LariatError(f"The frame already has a column '{column}'; name another.")
    listed = subprocess.run([os.path.abspath(lariat), "shard", model, "--columns"], capture_output=True, encoding="utf-8", check=False)
    if listed.returncode != 0:
        raise LariatError(listed.stderr.strip().removeprefix("Error: "))
    used = _rows.used_columns(frame, json.loads(listed.stdout)["columns"])
    options = ["--type", kind, *([] if at is None else ["--lambda", str(at)])]
    in_arrow, in_spark = (pyarrow.string(), types.StringType()) if kind == "class" else (pyarrow.float64(), types.DoubleType())
    score = partial(_executor.score, ship(frame.sparkSession, lariat), Path(model).read_bytes(), options, used, in_arrow)
    renamed = _rows.numbered(frame)
    scored = renamed.mapInArrow(lambda batches: score(batches), types.StructType([*renamed.schema, types.StructField("fit", in_spark)]))
    return scored.toDF(*frame.columns, column)
