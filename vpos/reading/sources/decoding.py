"""From the bytes of a text file to UTF-8 with plain line ends."""

import codecs
import re
from contextlib import suppress
from dataclasses import dataclass

from vpos.errors import DataError
from vpos.reading.sources.encodings import TITLES, UTF8, is_utf8_by_chance, likeliest
from vpos.reading.sources.file import File

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CONTROL = re.compile(rb"[\x00-\x08\x0e-\x19\x1c-\x1f]")
_SAVE = "Save the table as CSV or Excel, and use that"
_ZARR = (
    "part of a Zarr store. Save it as .h5ad: in Python, "
    'anndata.read_zarr("cells.zarr").write_h5ad("cells.h5ad")'
)
_ZARR_CHUNK = re.compile(r"(^|/)(X|data|indices|indptr|c)/([^.]*/)?\d+(\.\d+)*$|\.zarr/")
# By how it starts: what a file is, and the way out.
_NOT_TABLES = {
    rb"%PDF": f"a PDF document. {_SAVE}",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\x00": f"an image. {_SAVE}",
    rb"\x80[\x02-\x05]": f"a Python pickle, which is never opened because it can run code. {_SAVE}",
    rb"(?i)\s*<(!doctype|html|\?xml)": (
        f"a web page or XML, perhaps from a failed download. {_SAVE}"
    ),
    rb'(?s)\s*\{.*"zarr_format"': _ZARR,
    rb'\s*(\{\s*"|\[\s*[{\[])': f"JSON. {_SAVE}",
    rb"FCS\d\.\d {4}": "an FCS file of cytometry. Export its events as CSV, as FlowJo can",
    rb"\x0b\x0e\x0a[\x0c\xc1\xc2\xcd]": "a file of R's package qs. In R, save it with saveRDS",
    rb"\$FL[23]@|<stata_dta>|\0{12}\xc2\xea\x81\x60": f"a file of SPSS, Stata or SAS. {_SAVE}",
    rb"SQLite format 3\0": f"an SQLite database. {_SAVE}",
    rb"\x28\xb5\x2f\xfd": "compressed with zstd. Unpack it first, as with zstd -d",
    rb"7z\xbc\xaf|Rar!\x1a": "a 7-Zip or RAR archive. Unpack it first",
}


@dataclass(frozen=True)
class Text:
    content: bytes  # UTF-8
    notes: list[str]
    encodings: tuple[str, ...] = ()  # if it was not Unicode: the one used, then others on offer


def opening(file: File) -> str:
    """The start of the file as text, good enough to recognise a format by."""
    return file.head.decode(_wide_encoding(file.head) or "utf-8", "replace").lstrip("\ufeff \r\n\t")


def decoded(file: File, encoding: str | None = None) -> Text:
    """`encoding` overrules a guess, but not a mark at the start of the file."""
    encoding = encoding and _codec(encoding)
    if _ZARR_CHUNK.search(file.name) and _CONTROL.search(file.head):
        raise DataError(f"{file.name} is {_ZARR}.")
    for magic, kind in _NOT_TABLES.items():
        if re.match(magic, file.head):
            raise DataError(f"{file.name} is {kind}.")
    content, notes = file.read(), []
    pages: tuple[str, ...] = ()
    if wide := _wide_encoding(file.head):
        content = content.decode(wide).encode()
    if len(_CONTROL.findall(content[:4096])) > len(content[:4096]) / 100 or b"\0" in content:
        raise DataError(
            f"{file.name} is a binary file of a kind that is not known here, or is damaged. "
            f"{_SAVE}."
        )
    is_marked = wide or content.startswith(codecs.BOM_UTF8)
    content = content.removeprefix(codecs.BOM_UTF8).removesuffix(b"\x1a")
    asked = None if is_marked else encoding
    if not content.isascii() and (asked or not _is_utf8(content, bool(is_marked))):
        pages = likeliest(content)
        first = asked or (UTF8 if _is_mostly_utf8(content) else pages[0])
        pages = tuple(dict.fromkeys([first, *pages, UTF8]))
        content, how = _recoded(content, first)
        advice = "" if asked else " If names look wrong, choose another encoding."
        notes.append(f"The text {how}.{advice}")
    if b"\r" in content:
        content = content.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if not content or content.isspace():
        raise DataError(f"{file.name} is empty. Check that it was saved or downloaded in full.")
    return Text(content, notes, pages)


def _wide_encoding(head: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if head.startswith(mark):
            return encoding
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 3 and min(even, odd) < len(head) / 50:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _codec(name: str) -> str | None:
    """As TITLES spells it. None for UTF-16 and UTF-32, which are told by their bytes."""
    if re.fullmatch(r"utf[-_]?(16|32)[-_]?(le|be)?", name, re.I):
        return None
    with suppress(LookupError, ValueError):
        if b"a,1+\\x\t\n".decode(name) == "a,1+\\x\t\n":
            return codecs.lookup(name).name.replace("mac-", "mac_").removesuffix("-sig")
    raise DataError(f"The encoding “{name}” is not known. Choose from {', '.join(TITLES)}.")


def _is_utf8(content: bytes, is_marked: bool) -> bool:
    decoder = codecs.getincrementaldecoder(UTF8)()  # as one text it could take four times the room
    try:
        for start in range(0, len(content), 2**24):
            decoder.decode(content[start : start + 2**24])
        decoder.decode(b"", final=True)
    except UnicodeDecodeError:
        return False
    return is_marked or not is_utf8_by_chance(content)


def _is_mostly_utf8(content: bytes) -> bool:
    strays = content.decode(errors="replace").count("\ufffd")
    sound = content.decode(errors="ignore")
    is_most = len(sound) - len(sound.encode("ascii", "ignore")) > 2 * strays
    return is_most and not is_utf8_by_chance(content)


def _recoded(content: bytes, page: str) -> tuple[bytes, str]:
    """As UTF-8, with a clause on how."""
    if page == UTF8:
        text, strays = re.subn(
            "[\udc80-\udcff]+",
            lambda run: run[0].encode(errors="surrogateescape").decode("cp1252", "replace"),
            content.decode(errors="surrogateescape"),
        )
        rest = " but for some bytes, which were read as cp1252" if strays else ""
        return text.encode(), f"is UTF-8{rest}"
    text = content.decode(page, "replace")
    word = re.search(r"[A-Za-z]{0,12}[^\0-\x7f]\w{0,12}", text[: 2**20])
    how = ", ".join(filter(None, [page, TITLES.get(page), word and f"as in “{word[0]}”"]))
    return text.encode(), f"was read in the code page {how}"
