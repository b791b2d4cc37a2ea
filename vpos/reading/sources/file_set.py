"""Which of the files that came together, in an upload, a folder or an archive, is the table."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase

from vpos.errors import DataError
from vpos.reading.sources.archives import unpacked_name
from vpos.reading.sources.decoding import opening
from vpos.reading.sources.file import File
from vpos.reading.sources.matrix_lists import CELL_TABLES, lists_of, role

# How Dask, Spark, Arrow, DuckDB and Hive name the parts of a table, and what they write besides.
_PART = re.compile(
    r"(^|/)(part|chunk|shard)[-_.]?\d|(^|/)(data_\d+\.|\d{5,}[-_.])|\d+-of-\d+|[0-9a-f]{32}"
    r"|[^/]=[^/]*/|\.parquet/",
    re.I,
)
_BOOKKEEPING = re.compile(r"(^|/)_(SUCCESS|(common_)?metadata|committed_\w*|started_\w*)$")


@dataclass(frozen=True)
class FileSet:
    main: File
    chosen: bool  # whether the user named it
    tables: list[File]  # all that could be the main one
    others: list[File]  # those that could describe its samples


def file_set(files: Sequence[File], wanted: str | None, name: str) -> FileSet:
    is_table = re.search(r"\.(parquet|parq|pq)$", name) and all(f.name != name for f in files)
    files = _with_parts_joined(files, bool(is_table))
    matrices = [file for file in files if is_matrix_market(file)]
    lists = [file for file in files if matrices and role(file) in ("barcodes", "features")]
    tables = [file for file in files if not is_cls(file) and file not in lists]
    if not tables:
        raise DataError(f"{name} holds no table of values. A .cls file goes beside its table.")
    chosen = [file for file in tables if wanted and file.name in (wanted, unpacked_name(wanted))]
    if wanted and "*" in wanted:
        chosen = chosen or [file for file in tables if fnmatchcase(file.name, wanted)]
    cells = [file for file in tables if any(word in file.base_name for word in CELL_TABLES)]
    main = chosen[0] if chosen else max(matrices or cells or tables, key=lambda f: f.total_size)
    beside = lists_of(main, matrices, files) if main in matrices else []
    taken = {main, *beside, *lists, *matrices}
    others = [file for file in files if file not in taken]
    tables = [file for file in tables if file not in beside]
    main = replace(main, beside=tuple(beside)) if beside else main
    return FileSet(main, bool(chosen), tables, others)


def is_cls(file: File) -> bool:
    return bool(re.match(r"\d+\s+\d+\s+1\s*[\r\n]\s*#|#numeric\s", opening(file), re.I))


def is_matrix_market(file: File) -> bool:
    return opening(file).lower().startswith("%%matrixmarket")


def is_parquet(file: File) -> bool:
    return file.head.startswith(b"PAR1")


def _with_parts_joined(files: Sequence[File], are_parts: bool) -> list[File]:
    """The parts of a Parquet table become its first part, with the others beside it."""
    tables: dict[str, list[File]] = {}
    for file in files:
        # By the name too, so that a part whose start is damaged is not passed over.
        is_part = are_parts or _PART.search(file.name)
        if is_part and (file.name.endswith(".parquet") or is_parquet(file)):
            folder = re.sub(r"([^/]+=[^/]*/)*[^/]*$", "", file.name, count=1)
            tables.setdefault(folder, []).append(file)
    if not tables:
        return list(files)
    parts = {part for table in tables.values() for part in table}
    joined = [file for file in files if file not in parts and not _BOOKKEEPING.search(file.name)]
    for table in tables.values():
        first, *rest = sorted(table, key=lambda part: _in_counting_order(part.name))
        joined.append(replace(first, beside=tuple(rest)))
    return joined


def _in_counting_order(name: str) -> str:
    """So that part.2 comes before part.10."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(12), name)
