"""Writes the files in this folder. Needs pyarrow, polars, duckdb, pandas, fastparquet, scipy, scikit-learn, openpyxl and zstandard.

Those under typed/ hold the cells of typed.csv, those under plain/ hold plain.csv, and those under matrix/ hold matrix.csv. The CSV files are
computed here without those libraries' readers; dates and durations in them are in days.
"""
import bz2, csv, datetime as dt, decimal, gzip, io, lzma, os, shutil, zipfile

import duckdb, numpy as np, pandas as pd, polars as pl, pyarrow as pa, pyarrow.dataset, pyarrow.feather, pyarrow.parquet as pq
import scipy.sparse, sklearn.datasets, zstandard

os.chdir(os.path.dirname(os.path.abspath(__file__)))
for folder in ("typed", "plain", "matrix"):
    shutil.rmtree(folder, ignore_errors=True)
    os.mkdir(folder)


def save(name, columns):
    with open(name, "w", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(columns)
        writer.writerows(zip(*columns.values()))


def put(name, contents):
    with open(name, "wb") as file:
        file.write(contents)


def column(cell, every=7):
    return [None if i % every == 3 else cell(i) for i in range(140)]


epoch = dt.datetime(1970, 1, 1)
words = ["Zürich", "Zürichberg", "Zug", "東京", "東京都"]
typed = {
    "real": (pa.float64(), column(lambda i: (i * i % 31 - 9) / 8)),
    "single": (pa.float32(), column(lambda i: i % 13 / 4, 5)),
    "long": (pa.int64(), column(lambda i: (-1) ** i * (i % 9) ** 15, 11)),
    "tiny": (pa.int8(), column(lambda i: i % 5 - 2, 1000)),
    "unsigned": (pa.uint32(), column(lambda i: 4_000_000_000 + i % 6)),
    "money": (pa.decimal128(20, 2), column(lambda i: decimal.Decimal(i % 8 * 25 - 75) / 100)),
    "flag": (pa.bool_(), column(lambda i: i % 3 == 0)),
    "word": (pa.string(), column(lambda i: words[i * i % 7 % 5], 9)),
    "day": (pa.date32(), column(lambda i: dt.date(2024, 2, 20) + dt.timedelta(i % 12))),
    "moment": (pa.timestamp("us"), column(lambda i: dt.datetime(1969, 12, 30) + dt.timedelta(hours=6 * (i % 16)))),
    "clock": (pa.time64("us"), column(lambda i: dt.time(3 * (i % 8)))),
    "wait": (pa.duration("ms"), column(lambda i: dt.timedelta(hours=12 * (i % 5)))),
}


def spelt(value):
    if isinstance(value, bool): return str(value).upper()
    if isinstance(value, dt.datetime): return (value - epoch) / dt.timedelta(1)
    if isinstance(value, dt.date): return (value - epoch.date()).days
    if isinstance(value, dt.time): return value.hour / 24
    return value / dt.timedelta(1) if isinstance(value, dt.timedelta) else value


save("typed.csv", {name: map(spelt, cells) for name, (_, cells) in typed.items()})
table = pa.table({"nested": [[i] for i in range(140)], **{name: pa.array(cells, kind) for name, (kind, cells) in typed.items()}})
whole = ["long", "tiny", "unsigned", "day", "moment", "clock", "wait"]
terse = dict(write_statistics=False)
second = dict(data_page_version="2.0", use_dictionary=False, **terse)
pq.write_table(table, "typed/snappy.parquet", row_group_size=100, **terse)
pq.write_table(table, "typed/int96-gzip.parquet", compression="gzip", use_deprecated_int96_timestamps=True, use_dictionary=False, **terse)
pq.write_table(table, "typed/delta-zstd.parquet", compression="zstd", **second,
               column_encoding={**dict.fromkeys(whole, "DELTA_BINARY_PACKED"), "word": "DELTA_BYTE_ARRAY", "money": "DELTA_BYTE_ARRAY", "flag": "RLE"})
pq.write_table(table, "typed/split-lz4.parquet", compression="lz4", **second,
               column_encoding={**dict.fromkeys(whole + ["real", "single", "money"], "BYTE_STREAM_SPLIT"), "word": "DELTA_LENGTH_BYTE_ARRAY"})
pq.write_table(table.set_column(8, "word", table["word"].cast(pa.binary())), "typed/bytes-brotli.parquet", compression="brotli",
               data_page_size=1, write_batch_size=64, dictionary_pagesize_limit=16, write_page_checksum=True, **terse)
pl.from_arrow(table).write_parquet("typed/polars.parquet", statistics=False)
pl.from_arrow(table).write_ipc("typed/polars.arrow", compression="zstd")
duckdb.from_arrow(table).query("cells", "copy cells to 'typed/duckdb.parquet' (parquet_version v2)")
pyarrow.feather.write_feather(table.set_column(8, "word", table["word"].dictionary_encode()), "typed/lz4.feather", chunksize=100)
with pa.ipc.new_stream("typed/stream.arrows", table.schema, options=pa.ipc.IpcWriteOptions(compression="zstd")) as writer:
    writer.write_table(table)

plain = {"y": [i * i % 17 + 0.5 for i in range(24)], "x": [-999 if i == 5 else i % 7 for i in range(24)], "g": ["a b"] * 8 + ["c/d"] * 8 + ["é"] * 8}
save("plain.csv", plain)
pd.options.future.infer_string = False  # fastparquet needs plain objects.
frame = pd.DataFrame(plain)
text = open("plain.csv", "rb").read()
for suffix, pack in {"bz2": bz2.compress, "xz": lzma.compress, "zst": zstandard.compress, "gz": lambda part: gzip.compress(part, mtime=0)}.items():
    put(f"plain/two-streams.csv.{suffix}", pack(text[:100]) + pack(text[100:]))
with zipfile.ZipFile("plain/one.zip", "w", zipfile.ZIP_DEFLATED) as archive:
    archive.writestr("__MACOSX/._plain.csv", b"\0")
    archive.writestr("plain.csv", text)
frame.to_excel("plain/pandas.xlsx", index=False)
frame.astype({"x": float, "g": "category"}).to_parquet("plain/fastparquet.parquet", engine="fastparquet")
frame.astype({"y": "float16"}).to_parquet("plain/half.parquet")
frame.set_index("x").to_parquet("named-index.parquet")
indexed = frame.set_index([pd.Index([i // 2 for i in range(24)]), pd.Index([i % 2 for i in range(24)])])
indexed.to_parquet("plain/two-indexes.parquet")
indexed.to_csv("plain/two-indexes.csv")
pyarrow.feather.write_feather(indexed, "plain/two-indexes.feather")
pd.read_csv(io.StringIO(frame.to_csv())).to_csv("plain/saved-twice.csv")
for kind in ("parquet", "csv"):
    pyarrow.dataset.write_dataset(pa.table(plain), f"plain/keyed-{kind}", format=kind, partitioning=["g"], partitioning_flavor="hive", preserve_order=True)
os.mkdir("plain/parts")
put("plain/parts/_SUCCESS", b"")
for part, rows in {2: frame[:10], 10: frame[10:]}.items():
    rows.to_csv(f"plain/parts/part-{part}.csv", index=False)

cells = np.array([[i * i % 17, i % 3, i % 4 // 3 * 5, i * 7 % 5] for i in range(12)])
save("matrix.csv", dict(zip(["y", "x1", "x2", "x3"], cells.T.tolist())))
for name, kind in {"single": "<f4", "half": "<f2", "long": "<i8", "byte": "u1", "big-endian": ">i2"}.items():
    np.save(f"matrix/{name}.npy", np.asfortranarray(cells.astype(kind)) if name == "long" else cells.astype(kind))
for layout in ("csr", "csc", "coo"):
    scipy.sparse.save_npz(f"matrix/{layout}.npz", scipy.sparse.coo_matrix(cells.astype("f4" if layout == "csr" else "i8")).asformat(layout))
sklearn.datasets.dump_svmlight_file(cells[:, 1:], cells[:, 0], "matrix/from-zero.txt", comment="A comment")
sklearn.datasets.dump_svmlight_file(cells[:, 1:], cells[:, 0], "matrix/from-one.dat", zero_based=False)
