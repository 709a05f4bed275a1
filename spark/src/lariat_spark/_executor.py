"""What runs on the executors. It is sent with each task, so it imports nothing else of this package."""

import contextlib
import json
import subprocess
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import Any

import pyarrow
from pyspark import SparkFiles

BAD_INPUT = 2
ROWS_SCORED_AT_ONCE = 200_000

# A line of JSON, or the message of a refusal, which no retry would mend.
Answer = bytes | str


def run(executable: str, arguments: Sequence[str], chunks: Iterable[bytes]) -> Answer:
    """Runs lariat on some input. Any failure but a refusal is raised, so that Spark tries the task again."""
    with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as messages:
        with subprocess.Popen([SparkFiles.get(executable), *arguments], stdin=subprocess.PIPE, stdout=output, stderr=messages) as process:
            assert process.stdin is not None
            # If lariat stops reading, its status and its message say why.
            with contextlib.suppress(BrokenPipeError), process.stdin as pipe:
                pipe.writelines(chunks)
        output.seek(0)
        messages.seek(0)
        if process.returncode == 0:
            return output.read()
        message = messages.read().decode(errors="replace").strip().removeprefix("Error: ")
    if process.returncode != BAD_INPUT:
        raise RuntimeError(f"lariat {arguments[0]} ended with status {process.returncode}: {message}")
    return message


@contextlib.contextmanager
def as_file(content: bytes) -> Iterator[str]:
    with tempfile.NamedTemporaryFile() as file:
        file.write(content)
        file.flush()
        yield file.name


def answer(executable: str, request: bytes, options: Sequence[str], index: int, chunks: Iterable[bytes]) -> Iterator[tuple[int, Answer]]:
    """One partition's answer under its number; none if it has no rows."""
    rest = iter(chunks)
    if (first := next(rest, None)) is None:
        return
    with as_file(request) as path:
        result = run(executable, ["shard", "-", "--request", path, "--index", str(index), *options], chain([first], rest))
    yield index, f"In partition {index}: {result}" if isinstance(result, str) else result


def merge(executable: str, request: bytes, numbered: Iterable[tuple[int, Answer]]) -> Answer:
    """Adds answers in the order of their numbers, whatever order they arrived in."""
    lines = []
    for _, result in sorted(numbered):
        if isinstance(result, str):
            return result
        lines.append(result)
    with as_file(request) as path:
        return run(executable, ["shard", "-", "--request", path, "--merge"], [*lines, b"\n"])


def arrow_stream(names: Sequence[str], indexes: Sequence[str], batches: Iterable[Any]) -> Iterator[bytes]:
    """The messages of an Arrow stream, under the columns' own names."""
    for count, batch in enumerate(batches):
        if count == 0:
            fields = [field.with_name(name) for field, name in zip(batch.schema, names, strict=True)]
            yield pyarrow.schema(fields, {"pandas": json.dumps({"index_columns": list(indexes)})}).serialize().to_pybytes()
        yield batch.serialize().to_pybytes()


def text_stream(header: bytes, batches: Iterable[Any]) -> Iterator[bytes]:
    for count, batch in enumerate(batches):
        yield b"\n".join([*([header] if count == 0 else []), *batch.column(0).to_pylist(), b""])


def as_column(chunks: Iterable[bytes]) -> Iterator[Any]:
    return (pyarrow.record_batch([[chunk]], names=["chunk"]) for chunk in chunks)


def score(executable: str, model: bytes, options: Sequence[str], used: dict[int, str], kind: Any, batches: Iterable[Any]) -> Iterator[Any]:  # noqa: ANN401
    """The batches, each with a further column of predictions."""
    with as_file(model) as path:
        for group in _groups(batches):
            chunks = arrow_stream(list(used.values()), [], (batch.select(list(used)) for batch in group))
            result = run(executable, ["predict", path, "-", "--json", "--threads", "1", *options], chunks)
            if isinstance(result, str):
                raise ValueError(result)
            printed = json.loads(result)
            if "columns" in printed:
                raise ValueError(f"A prediction must be one value a row, but this one has the columns {printed['columns']}.")
            fits = pyarrow.array(printed["fit"], kind)
            for batch in group:
                yield batch.append_column("fit", fits[: len(batch)])
                fits = fits[len(batch) :]


def _groups(batches: Iterable[Any]) -> Iterator[list[Any]]:
    group = []
    for batch in batches:
        group.append(batch)
        if sum(map(len, group)) >= ROWS_SCORED_AT_ONCE:
            yield group
            group = []
    if group:
        yield group
