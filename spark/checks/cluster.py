"""Holds the job to the command's answers, on a local cluster: python cluster.py PATH-TO-LARIAT"""

import contextlib
import io
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any
from unittest import mock

import numpy as np
from local import cluster, simulate
from pyspark.sql import SparkSession

import lariat_spark
from lariat_spark.__main__ import main

LARIAT = os.path.abspath(sys.argv[1])
FILES = Path(__file__).parent / "files"
TERMS = "x0 + x1 + x2 + region"
TIGHT = ["--fold-column", "fold", "--tolerance", "1e-7", "--lambda-count", "12"]
LOGISTIC = ["--family", "binomial"]

Json = dict[str, Any]


def in_memory(*arguments: str) -> Json:
    result: Json = json.loads(subprocess.check_output([LARIAT, *arguments, "--json"]))
    return result


def command_line(data: Path, formula: str, *options: str) -> Json:
    with contextlib.redirect_stdout(io.StringIO()) as output:
        assert main([str(data), formula, "--lariat", LARIAT, *options, "--json"]) == 0
    result: Json = json.loads(output.getvalue())
    return result


def agree(name: str, got: Json, want: Json) -> None:
    assert (got["rows"], got["terms"], got["converged"]) == (want["rows"], want["terms"], True), (name, got["terms"], want["terms"])
    for key in ("lambda", "coefficients", "intercept"):
        np.testing.assert_allclose(got[key], want[key], rtol=1e-5, atol=1e-6 * np.abs(want[key]).max(), err_msg=name)
    if "cv" in want:
        np.testing.assert_allclose(got["cv"]["mean"], want["cv"]["mean"], rtol=1e-7, err_msg=name)
    print("ok", name, flush=True)


def failing_once(path: Path, when: str) -> str:
    """An executable that reads some of its input and dies, the first time that an executor gives it a request with a word in it."""
    path.write_text(
        f'#!/bin/sh\nif [ "$1" = shard ] && grep -q {when} "$4" && mkdir "{path}.failed" 2>/dev/null; then\n'
        f'  head -c 5000 >/dev/null; exit 1\nfi\nexec "{LARIAT}" "$@"\n'
    )
    path.chmod(0o755)
    return str(path)


def check_fits(spark: SparkSession, folder: Path) -> None:
    # Sorted, so that each partition lacks some levels and one class; and too long for the sample to hold it.
    rows = simulate(30_000, 3).assign(region=np.repeat(["west", "NA", "east", "south"], [15_000, 10_000, 4_950, 50])).sort_values("event")
    data, model = folder / "rows.parquet", str(folder / "model.json")
    rows.to_parquet(data, index=False, row_group_size=5000)
    frame = spark.read.parquet(str(data)).repartitionByRange(2, "event")

    gaussian = lariat_spark.fit(frame, f"y ~ {TERMS}", lariat=LARIAT, options=TIGHT)
    agree("a Gaussian fit equals that in memory", gaussian, in_memory("cv", str(data), f"y ~ {TERMS}", *TIGHT))
    flaky = failing_once(folder / "in-gradients", "gradients")
    logistic = lariat_spark.fit(frame, f"event ~ {TERMS}", lariat=flaky, options=[*TIGHT, *LOGISTIC, "--out", model])
    assert os.path.isdir(f"{flaky}.failed") and 3 <= logistic["passes"] <= 12, logistic["passes"]
    agree(
        "a logistic fit equals that in memory after a failed task",
        logistic,
        in_memory("cv", str(data), f"event ~ {TERMS}", *TIGHT, *LOGISTIC),
    )

    flaky = failing_once(folder / "in-moments", "formula")
    assert lariat_spark.fit(frame, f"y ~ {TERMS}", lariat=flaky) == lariat_spark.fit(frame, f"y ~ {TERMS}", lariat=LARIAT)
    assert os.path.isdir(f"{flaky}.failed")
    print("ok a failed task changes no bit of a fit on random folds")

    with mock.patch("lariat_spark._driver.FAN_IN", 2):
        in_tree = lariat_spark.fit(frame.repartitionByRange(3, "region"), f"y ~ {TERMS}", lariat=LARIAT, options=TIGHT)
    agree("answers add up in a tree", in_tree, gaussian)

    new = spark.createDataFrame(
        [(0.5, 1.0, -1.0, "NA", [1]), (None, 0.0, 0.0, "east", [2]), (-2.0, 0.0, 1.0, "west", [])], ["x0", "x1", "x2", "region", "a.b"]
    )
    new.toArrow().to_pandas().to_parquet(folder / "new.parquet")
    scored = lariat_spark.predict(new, model, lariat=LARIAT, at="min")
    assert scored.columns == [*new.columns, "prediction"]
    assert [row.prediction for row in scored.collect()] == in_memory("predict", model, str(folder / "new.parquet"), "--lambda", "min")[
        "fit"
    ]
    print("ok scores equal the command's")

    try:
        lariat_spark.fit(frame, "y ~ regoin", lariat=LARIAT)
    except lariat_spark.LariatError as refusal:
        assert "no column 'regoin'" in str(refusal), refusal
        print("ok a refusal comes back with its cause")
    else:
        raise AssertionError("A column that is not there was not refused.")


def check_files(folder: Path) -> None:
    rows = simulate(300, 2).assign(town=np.tile(["Köln", 'a "b", c', "Århus"], 100)).drop(columns=["event", "fold"])
    rows.to_csv(folder / "quoted-latin.csv", index=False, encoding="cp1252")
    rows.assign(key=np.tile(["p q", "r/s"], 150)).to_parquet(folder / "keyed", partition_cols=["key"], index=False)
    rows.set_index("x1").to_parquet(folder / "named-index.parquet")
    for data in [*sorted(FILES.iterdir()), folder / "quoted-latin.csv", folder / "keyed", folder / "named-index.parquet"]:
        got = command_line(data, "y ~ .", "--command", "path", "--", "--tolerance", "1e-9", "--lambda-count", "5")
        agree(
            f"{data.name} gives the command's answer",
            got,
            in_memory("path", str(data), "y ~ .", "--tolerance", "1e-9", "--lambda-count", "5"),
        )


if __name__ == "__main__":
    with cluster() as session, tempfile.TemporaryDirectory() as scratch:
        check_fits(session, Path(scratch))
        check_files(Path(scratch))
