"""A cross-validated lasso on a CSV or Parquet data set of any size.

    spark-submit lariat_spark.py DATA FORMULA --lariat PATH [--fold-column COL | --folds K] [--weights COL] [-- options of `lariat cv`]

Each partition is piped through `lariat moments`, the results are merged in a tree, and the driver fits.
"""
import argparse
import os
import subprocess
import sys
import tempfile

import pyarrow.csv
from pyspark import SparkFiles, TaskContext
from pyspark.sql import SparkSession, functions


def run(executable, arguments, folder, feed=lambda pipe: None):
    """Runs lariat with `feed` writing its input, and returns the moments file that it makes."""
    out = os.path.join(folder, "out.moments")
    with tempfile.TemporaryFile() as messages:
        process = subprocess.Popen([SparkFiles.get(executable), *arguments, "--out", out], stdin=subprocess.PIPE, stdout=subprocess.DEVNULL, stderr=messages)
        try:
            with process.stdin as pipe:
                feed(pipe)
        except BrokenPipeError:
            pass  # lariat stopped reading; its status and its message say why.
        finally:
            status = process.wait()
        if status != 0:
            messages.seek(0)
            raise RuntimeError(f"lariat {arguments[0]} failed on partition {TaskContext.get().partitionId() if TaskContext.get() else 'none'}: {messages.read().decode()}")
    with open(out, "rb") as file:
        return file.read()


def merge(executable, first, second):
    with tempfile.TemporaryDirectory() as folder:
        paths = [os.path.join(folder, name) for name in ("first.moments", "second.moments")]
        for path, content in zip(paths, (first, second)):
            with open(path, "wb") as file:
                file.write(content)
        return run(executable, ["merge", *paths], folder)


def read(spark, path):
    """Gives a data frame, and a function that writes one partition's batches as CSV under a header."""
    if path.rstrip("/").endswith(".parquet"):
        frame = spark.read.parquet(path)
        header = ",".join('"' + name.replace('"', '""') + '"' for name in frame.columns)

        def write(batch, pipe):
            pyarrow.csv.write_csv(batch, pipe, pyarrow.csv.WriteOptions(include_header=False))
    else:
        # Lines pass through unparsed, so a cell must not span lines. Each file starts with the same header.
        lines = spark.read.text(path)
        header = lines.first().value
        frame = lines.where(functions.col("value") != header)

        def write(batch, pipe):
            pipe.write(("\n".join(batch.column(0).to_pylist()) + "\n").encode())

    def feed(batches, pipe):
        pipe.write((header + "\n").encode())
        for batch in batches:
            write(batch, pipe)

    return frame, feed


def moments(spark, path, formula, lariat, options=(), seed=1):
    """The merged moments of a data set, as the bytes of a moments file."""
    spark.sparkContext.addFile(lariat)
    executable = os.path.basename(lariat)
    frame, feed = read(spark, path)

    def summarise(batches):
        # A random fold depends on the seed and the row's position alone. A scan gives a retried task the same rows in the same order.
        own_seed = seed * 2**32 + TaskContext.get().partitionId()
        with tempfile.TemporaryDirectory() as folder:
            content = run(executable, ["moments", "-", formula, *options, "--seed", str(own_seed), "--threads", "1"], folder, lambda pipe: feed(batches, pipe))
        yield pyarrow.record_batch([[content]], names=["moments"])

    shards = frame.mapInArrow(summarise, "moments binary").rdd.map(lambda row: bytes(row.moments))
    return shards.treeReduce(lambda first, second: merge(executable, first, second))


def fit(lariat, content, options=()):
    """Runs `lariat cv` on the driver, and returns the finished process."""
    with tempfile.NamedTemporaryFile(suffix=".moments") as file:
        file.write(content)
        file.flush()
        return subprocess.run([lariat, "cv", file.name, *options], stdout=subprocess.PIPE, text=True, check=False)


def main():
    split = sys.argv.index("--") if "--" in sys.argv else len(sys.argv)
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data")
    parser.add_argument("formula")
    parser.add_argument("--lariat", required=True, help="a self-contained lariat executable for the cluster's platform")
    parser.add_argument("--seed", type=int, default=1)
    passed_on = ["--fold-column", "--folds", "--weights", "--offset", "--separator", "--decimal"]
    for name in passed_on:
        parser.add_argument(name, dest=name, metavar="VALUE")
    given = parser.parse_args(sys.argv[1:split])

    options = [word for name in passed_on if vars(given)[name] for word in (name, vars(given)[name])]
    lariat = os.path.abspath(given.lariat)
    spark = SparkSession.builder.appName("lariat").getOrCreate()
    result = fit(lariat, moments(spark, given.data, given.formula, lariat, options, given.seed), sys.argv[split + 1:])
    print(result.stdout, end="")
    return result.returncode


if __name__ == "__main__":
    sys.exit(main())
