"""Tests the job on a two-executor cluster on this machine; with --time, times it beside Spark ML.

    python check.py PATH-TO-LARIAT [--time]
"""
import json
import os
import subprocess
import sys
import tempfile
import time

import numpy as np
import pandas as pd
from pyspark import cloudpickle
from pyspark.ml.evaluation import RegressionEvaluator
from pyspark.ml.feature import VectorAssembler
from pyspark.ml.regression import LinearRegression
from pyspark.ml.tuning import CrossValidator, ParamGridBuilder
from pyspark.sql import SparkSession

import lariat_spark as job

FOLDS = ["--fold-column", "fold"]
FIT = ["--tolerance", "1e-9", "--json"]


def simulate(rows, columns):
    random = np.random.default_rng(1)
    x = random.normal(size=(rows, columns))
    frame = pd.DataFrame(x, columns=[f"x{j}" for j in range(columns)]).round(6)
    return frame.assign(y=(x @ 0.7 ** np.arange(columns) + random.normal(size=rows)).round(6), fold=random.integers(10, size=rows))


def cross_validate(spark, path, lariat, executable, options, fit=FIT):
    result = job.fit(lariat, job.moments(spark, path, "y ~ .", executable, options), fit)
    result.check_returncode()
    return json.loads(result.stdout)


def agree(name, got, want):
    assert got["rows"] == want["rows"] and got["terms"] == want["terms"], name
    for part in (lambda fit: fit["lambda"], lambda fit: fit["coefficients"], lambda fit: fit["cv"]["mean"]):
        np.testing.assert_allclose(part(got), part(want), rtol=1e-7, atol=1e-10, err_msg=name)
    print("ok", name)


def failing_once(folder, name, lariat):
    """An executable that, the first time it runs, reads some of its input and dies."""
    path, marker = os.path.join(folder, name), os.path.join(folder, name + ".failed")
    with open(path, "w") as file:
        file.write(f'#!/bin/sh\nif mkdir "{marker}" 2>/dev/null; then head -c 5000 >/dev/null; exit 1; fi\nexec "{lariat}" "$@"\n')
    os.chmod(path, 0o755)
    return path, marker


def test(spark, lariat, folder):
    # Sorted by level, so that each partition lacks some.
    frame = simulate(40_000, 8).assign(region=np.repeat(["west", "north", "east", "south"], 10_000))
    csv, parquet = os.path.join(folder, "d.csv"), os.path.join(folder, "d.parquet")
    frame.to_csv(csv, index=False)
    frame.to_parquet(parquet, index=False, row_group_size=5000)
    spark.conf.set("spark.sql.files.maxPartitionBytes", 900_000)
    want = json.loads(subprocess.check_output([lariat, "cv", csv, "y ~ .", *FOLDS, *FIT]))
    agree("CSV equals the in-memory fit", cross_validate(spark, csv, lariat, lariat, FOLDS), want)
    agree("Parquet equals the in-memory fit", cross_validate(spark, parquet, lariat, lariat, FOLDS), want)

    for name, options, expected in (("given", FOLDS, want), ("random", [], cross_validate(spark, csv, lariat, lariat, []))):
        flaky, marker = failing_once(folder, name, lariat)
        agree(f"a retried task changes nothing, with {name} folds", cross_validate(spark, csv, lariat, flaky, options), expected)
        assert os.path.isdir(marker), "no task failed"
    spark.conf.unset("spark.sql.files.maxPartitionBytes")


def compare(spark, lariat, folder, rows=500_000, columns=20, lambdas=15):
    path = os.path.join(folder, "large.parquet")
    simulate(rows, columns).to_parquet(path, index=False, row_group_size=rows // 10)
    # Starting the executors and their Python workers is charged to neither side.
    spark.read.parquet(path).mapInArrow(lambda batches: (batch.select(["y"]) for batch in batches), "y double").count()
    start = time.perf_counter()
    ours = cross_validate(spark, path, lariat, lariat, FOLDS, ["--json", "--lambda", ",".join(map(str, np.geomspace(1, 1e-4, lambdas)))])
    middle = time.perf_counter()

    data = VectorAssembler(inputCols=ours["terms"], outputCol="features").transform(spark.read.parquet(path))
    data = data.selectExpr("features", "y as label", "cast(fold as int) as fold").cache()
    lasso = LinearRegression(elasticNetParam=1)
    grid = ParamGridBuilder().addGrid(lasso.regParam, ours["lambda"]).build()
    theirs = CrossValidator(estimator=lasso, estimatorParamMaps=grid, evaluator=RegressionEvaluator(metricName="mse"), numFolds=10, foldCol="fold", parallelism=2).fit(data)
    end = time.perf_counter()
    np.testing.assert_allclose(ours["cv"]["mean"], theirs.avgMetrics, rtol=1e-3)
    print(f"{rows} x {columns}, {lambdas} lambdas, 10 folds: Lariat {middle - start:.1f} s, Spark ML {end - middle:.1f} s, {(end - middle) / (middle - start):.0f}x")


def main():
    os.environ.update(SPARK_LOCAL_IP="127.0.0.1", PYSPARK_PYTHON=sys.executable)
    cloudpickle.register_pickle_by_value(job)
    spark = (SparkSession.builder.master("local-cluster[2,1,1024]").config("spark.driver.host", "127.0.0.1")
             .config("spark.ui.enabled", "false").config("spark.ui.showConsoleProgress", "false").getOrCreate())
    spark.sparkContext.setLogLevel("OFF")
    with tempfile.TemporaryDirectory() as folder:
        (compare if "--time" in sys.argv else test)(spark, os.path.abspath(sys.argv[1]), folder)
    spark.stop()


if __name__ == "__main__":
    main()
