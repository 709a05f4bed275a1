"""Runs lariat on the driver, and answers each pass that it asks for with a Spark job."""

import contextlib
import json
import os
import subprocess
import tempfile
import warnings
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import pairwise
from typing import IO, Any

from pyspark import RDD, StorageLevel
from pyspark.sql import DataFrame, SparkSession

from . import _executor, _rows

# The most answers that one process adds up.
FAN_IN = 16

_FELL_SHORT = 3
_READING_OPTIONS = {"--separator", "--decimal", "--encoding", "--missing", "--dates"}

# Gives the partitions of the named columns, or of all.
Source = Callable[[Sequence[str] | None], RDD[bytes]]


class LariatError(ValueError):
    """Lariat refused the data, the formula or an option."""


def fit(frame: DataFrame, formula: str, *, lariat: str, command: str = "cv", options: Sequence[str] = ()) -> dict[str, Any]:
    """Fits a model to a DataFrame, and returns what the command prints under `--json`. Its warnings become Python's.

    `lariat` is the path of a self-contained executable that suits both the driver and the executors. `command` is any that
    takes `--stream`, and `options` are its own; `--out` saves the model on the driver.
    """
    _, output, _ = run(frame.sparkSession, partial(_rows.typed, frame), lariat, [command, "-", formula, "--json", *options])
    result: dict[str, Any] = json.loads(output)
    for warning in result["warnings"]:
        warnings.warn(warning, stacklevel=2)
    return result


def ship(spark: SparkSession, lariat: str) -> str:
    """Sends the executable to the executors, and returns its name there."""
    spark.sparkContext.addFile(os.path.abspath(lariat))
    return os.path.basename(lariat)


def run(spark: SparkSession, source: Source, lariat: str, arguments: Sequence[str]) -> tuple[int, str, str]:
    """The exit status, the output and the warnings of a fit that was not refused."""
    executable = ship(spark, lariat)
    reading = [word for pair in pairwise(_words(arguments)) if pair[0] in _READING_OPTIONS for word in pair]
    with tempfile.TemporaryFile("w+", encoding="utf-8") as output, tempfile.TemporaryFile("w+", encoding="utf-8") as messages:
        with _start([os.path.abspath(lariat), *arguments], output, messages) as (process, requests), contextlib.ExitStack() as cleanup:
            assert process.stdin is not None
            partitions = None
            for request in requests:
                if partitions is None:
                    partitions = source(json.loads(request).get("columns")).persist(StorageLevel.MEMORY_AND_DISK)
                    cleanup.callback(partitions.unpersist)
                answers = _answers(partitions, executable, request, reading)
                # If lariat refuses an answer and stops reading, its status and its message say why.
                with contextlib.suppress(BrokenPipeError):
                    process.stdin.writelines([*answers, b"\n"])
                    process.stdin.flush()
        output.seek(0)
        messages.seek(0)
        if process.returncode not in (0, _FELL_SHORT):
            message = messages.read().strip().removeprefix("Error: ")
            raise LariatError(message) if process.returncode == _executor.BAD_INPUT else RuntimeError(f"lariat failed: {message}")
        return process.returncode, output.read(), messages.read()


def _words(arguments: Sequence[str]) -> Iterator[str]:
    for argument in arguments:
        yield from argument.split("=", 1) if argument.startswith("--") else [argument]


@contextlib.contextmanager
def _start(command: Sequence[str], output: IO[str], messages: IO[str]) -> Iterator[tuple["subprocess.Popen[bytes]", IO[bytes]]]:
    """The process and its requests, which end when it does. It ends in turn if its input is closed."""
    reader, writer = os.pipe()
    with open(reader, "rb") as requests:
        with open(writer, "wb"):
            arguments = [*command, "--stream", "--requests", f"/dev/fd/{writer}"]
            process = subprocess.Popen(arguments, stdin=subprocess.PIPE, stdout=output, stderr=messages, pass_fds=[writer])
        try:
            yield process, requests
        finally:
            process.communicate()


def _answers(partitions: RDD[bytes], executable: str, request: bytes, reading: Sequence[str]) -> list[bytes]:
    """One pass. The tree depends on the partitions' numbers alone, so retried and speculative tasks change no bit of the sum."""
    shared = partitions.context.broadcast(request)
    answer, merge, fan_in = _executor.answer, _executor.merge, FAN_IN
    level = partitions.mapPartitionsWithIndex(lambda index, chunks: answer(executable, shared.value, reading, index, chunks))
    width = partitions.getNumPartitions()
    while width > fan_in:
        width = -(-width // fan_in)
        level = level.groupBy(lambda item: item[0] // fan_in, width).mapValues(lambda items: merge(executable, shared.value, items))
    try:
        results = [result for _, result in sorted(level.collect())]
    finally:
        shared.destroy()
    for result in results:
        if isinstance(result, str):
            raise LariatError(result)
    return [result for result in results if isinstance(result, bytes)]
