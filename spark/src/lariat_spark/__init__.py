"""Lariat's regressions on a Spark DataFrame. Executors need neither this package nor .NET."""

from pyspark import cloudpickle

from . import _executor
from ._driver import LariatError, fit
from ._parquet import read_parquet
from ._scoring import predict

__all__ = ["LariatError", "fit", "predict", "read_parquet"]

cloudpickle.register_pickle_by_value(_executor)
