"""A cross-validated lasso, or another fit, on a CSV or Parquet data set of any size. Options after -- go to the lariat command."""

import argparse
import sys
from functools import partial

from pyspark.sql import SparkSession

from . import _driver, _executor, _parquet, _rows

_PASSED_ON = ["--fold-column", "--folds", "--seed", "--weights", "--offset", "--separator", "--decimal"]


def main(words: list[str]) -> int:
    split = words.index("--") if "--" in words else len(words)
    parser = argparse.ArgumentParser(prog="lariat_spark", description=__doc__)
    parser.add_argument("data")
    parser.add_argument("formula")
    parser.add_argument("--lariat", required=True, help="a self-contained lariat executable for the cluster's platform")
    parser.add_argument("--command", default="cv", help="any command that takes --stream; cv by default")
    for name in _PASSED_ON:
        parser.add_argument(name, dest=name, metavar="VALUE")
    given = parser.parse_args(words[:split])
    options = [word for name in _PASSED_ON if vars(given)[name] for word in (name, vars(given)[name])]

    spark = SparkSession.builder.appName("lariat").getOrCreate()
    is_parquet = _parquet.is_parquet(spark, given.data)
    source = partial(_rows.typed, _parquet.read_parquet(spark, given.data)) if is_parquet else lambda _: _rows.lines(spark, given.data)
    try:
        status, output, messages = _driver.run(
            spark, source, given.lariat, [given.command, "-", given.formula, *options, *words[split + 1 :]]
        )
    except _driver.LariatError as refusal:
        print(f"Error: {refusal}", file=sys.stderr)
        return _executor.BAD_INPUT
    sys.stderr.write(messages)
    sys.stdout.write(output)
    return status


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
