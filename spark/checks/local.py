"""A cluster of two executors on this machine, and rows to fit on it."""

import os
import sys

import numpy as np
import pandas as pd
from pyspark.sql import SparkSession


def cluster() -> SparkSession:
    os.environ.update(SPARK_LOCAL_IP="127.0.0.1", PYSPARK_PYTHON=sys.executable)
    builder = SparkSession.builder.master("local-cluster[2,1,1024]").config("spark.driver.host", "127.0.0.1")
    spark = builder.config("spark.ui.enabled", "false").config("spark.ui.showConsoleProgress", "false").getOrCreate()
    spark.sparkContext.setLogLevel("OFF")
    return spark


def simulate(rows: int, columns: int) -> pd.DataFrame:
    """The columns x0, x1, ..., a Gaussian response y, a binary one `event`, and ten folds."""
    random = np.random.default_rng(1)
    x = random.normal(size=(rows, columns)).round(6)
    link = x @ 0.7 ** np.arange(columns)
    return pd.DataFrame(x, columns=[f"x{j}" for j in range(columns)]).assign(
        y=(link + random.normal(size=rows)).round(6),
        event=(link + random.logistic(size=rows) > 0).astype(int),
        fold=random.integers(10, size=rows),
    )


if __name__ == "__main__":
    # python local.py FILE.parquet ROWS writes the rows of the large-data figures.
    simulate(int(sys.argv[2]), 20).drop(columns="y").to_parquet(sys.argv[1], index=False, row_group_size=100_000, use_dictionary=False)
