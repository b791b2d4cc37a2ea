"""From a path to the files that it stands for."""

import os
import re
from pathlib import Path

from vpos.errors import DataError
from vpos.reading.sources.archives import is_clutter, unpacked_name
from vpos.reading.sources.builtin import BUILTIN
from vpos.reading.sources.file import File
from vpos.reading.sources.matrix_lists import CELL_TABLES, lists_of

# salmon, kallisto, the GDC and many a pipeline give each sample a folder.
_OF_ONE_SAMPLE = re.compile(
    r"quant(\.genes)?\.sf|abundance\.tsv|.*(ReadsPerGene\.out\.tab|star_gene_counts\.tsv"
    r"|\.(genes|isoforms)\.results|\.RCC|htseq[._]counts(\.txt)?|quantification\.txt)",
    re.I,
)


def on_disk(source: str | os.PathLike[str]) -> File:
    path = Path(source).expanduser()
    if not os.path.isfile(path):
        raise DataError(
            f"There is no file {os.fspath(source)}. Give the path of a file or a folder, "
            f"openml:ID, or one of {', '.join(BUILTIN)}."
        )
    if not os.access(path, os.R_OK):
        raise DataError(f"{path.name} may not be read. Check its permissions.")
    return File(path.name, path)


def files_at(source: str | os.PathLike[str]) -> tuple[list[File], str]:
    """A folder's files, or a file with those beside it that belong to it; and a name for them."""
    path = Path(source).expanduser()
    files = _inside(path) if os.path.isdir(path) else [on_disk(path), *_beside(path)]
    return files, path.resolve().name


def _inside(folder: Path) -> list[File]:
    if (marker := folder / ".zgroup").is_file():  # so that Zarr is refused by its name
        return [File(folder.name, marker)]
    # A Parquet table may be split by its columns' values, as in group=a/part-0.parquet.
    inside = _files(folder, "*") + _files(folder, "*=*/**/*")
    inside += _of_samples(folder, inside)
    if not inside:
        raise DataError(f"The folder {folder} holds no files. Give the file, or its own folder.")
    return [File(p.relative_to(folder).as_posix(), p) for p in inside]


def _of_samples(folder: Path, on_top: list[Path]) -> list[Path]:
    """The files in the samples' own folders."""
    below = _files(folder, "*/*")
    if own := list(filter(_is_of_one_sample, below)):
        return own
    likely = list(filter(_is_of_one_sample, _files(folder, "*/*/*")))
    likely = likely or [p for p in below if p.suffix in (".txt", ".tsv", ".tab")]
    return likely if all(_only_lists(path, likely) for path in on_top) else []


def _is_of_one_sample(path: Path) -> bool:
    return bool(_OF_ONE_SAMPLE.fullmatch(unpacked_name(path.name)))


def _only_lists(path: Path, others: list[Path]) -> bool:
    """A sample sheet has about a line for each sample's folder, and is smaller than its file."""
    file, folders = File(path.name, path), len({other.parent for other in others})
    if folders < 2 or file.size >= min(other.stat().st_size for other in others):
        return False
    return file.size == len(file.head) and file.head.count(b"\n") <= 2 * folders


def _files(folder: Path, pattern: str) -> list[Path]:
    return [p for p in sorted(folder.glob(pattern)) if p.is_file() and not is_clutter(p.name)]


def _beside(path: Path) -> list[File]:
    kinds = [suffix.lower() for suffix in path.suffixes]
    if ".mtx" in kinds:
        files = [File(p.name, p) for p in sorted(path.parent.iterdir()) if p.is_file()]
        matrices = [file for file in files if ".mtx" in file.name.lower()]
        return lists_of(File(path.name, path), matrices, files)
    if ".gct" in kinds:
        classes = [p for p in path.parent.glob("*.cls") if path.name.startswith(p.stem)]
        return [File(p.name, p) for p in sorted(classes, key=lambda p: len(p.name))[-1:]]
    for counts, described in CELL_TABLES.items():
        if counts in path.name:
            name = unpacked_name(path.name).replace(counts, described)
            found = [p for p in sorted(path.parent.iterdir()) if unpacked_name(p.name) == name]
            return [File(p.name, p) for p in found[:1]]
    return []
