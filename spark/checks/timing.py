"""Times the job beside Spark ML on the same folds and grid: python timing.py PATH-TO-LARIAT gaussian|binomial ROWS LAMBDAS"""

import sys
import tempfile
import time

import numpy as np
from local import cluster, simulate
from pyspark.ml.classification import LogisticRegression
from pyspark.ml.evaluation import MulticlassClassificationEvaluator, RegressionEvaluator
from pyspark.ml.feature import VectorAssembler
from pyspark.ml.regression import LinearRegression
from pyspark.ml.tuning import CrossValidator, ParamGridBuilder
from pyspark.sql import DataFrame

import lariat_spark

COLUMNS = [f"x{j}" for j in range(20)]


def with_spark_ml(frame: DataFrame, is_logistic: bool, lambdas: list[float]) -> list[float]:
    """The mean held-out deviance at each lambda."""
    data = VectorAssembler(inputCols=COLUMNS, outputCol="features").transform(frame)
    data = data.selectExpr("features", f"cast({'event' if is_logistic else 'y'} as double) as label", "cast(fold as int) as fold").cache()
    lasso = LogisticRegression(elasticNetParam=1) if is_logistic else LinearRegression(elasticNetParam=1)
    log_loss = MulticlassClassificationEvaluator(metricName="logLoss")  # type: ignore[arg-type]  # PySpark's stubs lack it.
    loss = log_loss if is_logistic else RegressionEvaluator(metricName="mse")
    grid = ParamGridBuilder().addGrid(lasso.regParam, lambdas).build()
    validator = CrossValidator(estimator=lasso, estimatorParamMaps=grid, evaluator=loss, numFolds=10, foldCol="fold", parallelism=2)
    return [(2 if is_logistic else 1) * mean for mean in validator.fit(data).avgMetrics]


def main(lariat: str, family: str, rows: int, count: int) -> None:
    is_logistic = family == "binomial"
    lambdas = np.geomspace(0.2 if is_logistic else 1, 1e-4, count).tolist()
    formula = f"{'event' if is_logistic else 'y'} ~ {' + '.join(COLUMNS)}"
    options = ["--family", family, "--fold-column", "fold", "--lambda", ",".join(map(str, lambdas))]
    with cluster() as spark, tempfile.TemporaryDirectory() as folder:
        path = f"{folder}/rows.parquet"
        simulate(rows, len(COLUMNS)).to_parquet(path, index=False, row_group_size=rows // 10)
        # Starting the executors and their Python workers is charged to neither side.
        spark.read.parquet(path).mapInArrow(lambda batches: (batch.select(["y"]) for batch in batches), "y double").count()
        start = time.perf_counter()
        ours = lariat_spark.fit(spark.read.parquet(path), formula, lariat=lariat, options=options)
        middle = time.perf_counter()
        print(f"Lariat: {middle - start:.1f} s, {ours.get('passes', 1)} passes", flush=True)
        theirs = with_spark_ml(spark.read.parquet(path), is_logistic, lambdas)
        end = time.perf_counter()
    print(f"Spark ML: {end - middle:.1f} s, {(end - middle) / (middle - start):.1f} times as long")
    np.testing.assert_allclose(ours["cv"]["mean"], theirs, rtol=1e-3)


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2], int(sys.argv[3]), int(sys.argv[4]))
