"""The rows of an ARFF file, cut into values as Weka cuts them."""

import re
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from vpos.data.limits import check_values
from vpos.errors import DataError
from vpos.reading.formats.delimited import split

QUOTED = r"""'(?:[^'\\\n]|\\.)*+'|"(?:[^"\\\n]|\\.)*+\""""
# A quotation mark opens a text only where a value begins, so 5'UTR stays whole.
_QUOTED_OR_COMMENT = re.compile(
    rb"""%.*|'(?<![^\s,{]')(?:[^'\\\n]|\\.)*+'|"(?<![^\s,{]")(?:[^"\\\n]|\\.)*+\""""
)
_WEIGHT = re.compile(rb"\{[ \t]*[-+.\deE]+[ \t]*\}$")
_STAND_IN = "\x01"  # with a number after it, for a quoted text
_ESCAPES = {"n": "\n", "t": "\t", "r": "\r"}


def bare(text: str) -> str:
    if not re.fullmatch(QUOTED, text := text.strip()):
        return text
    return re.sub(r"\\(.)", lambda escape: _ESCAPES.get(escape[1], escape[1]), text[1:-1])


class Rows:
    """Quoted texts are taken out first, so that no comma, brace or % inside them counts."""

    def __init__(self, body: bytes, first_line: int) -> None:
        self._texts: dict[bytes, bytes] = {}
        self._lines: dict[int, bytes] = {}
        self.has_weights = False
        for number, line in enumerate(body.split(b"\n"), first_line):
            if b"%" in line or b"'" in line or b'"' in line:
                line = _QUOTED_OR_COMMENT.sub(self._stand_in, line)
            line = line.strip()
            if (brace := line.rfind(b"{")) > 0 and _WEIGHT.match(line, brace):
                line, self.has_weights = line[:brace].rstrip(b", \t"), True
            if line.strip(b", \t"):
                self._lines[number] = line
        if not self._lines:
            raise DataError("No rows follow the @data line. Check that it was saved in full.")
        self._quoted = {mark.decode(): bare(text.decode()) for text, mark in self._texts.items()}
        self.is_sparse = any(line.startswith(b"{") for line in self._lines.values())

    def columns(self, width: int) -> list[Any]:
        body = b"\n".join(self._with_commas(number, width) for number in self._lines)
        return [self._restored(column) for column in split(body, width, ",", quote="\x02")[0]]

    def entries(self, width: int) -> tuple[int, NDArray[Any], NDArray[Any], pa.Array]:
        """The number of rows, and each stated value's row, column and text."""
        check_values(sum(line.count(b",") + 1 for line in self._lines.values()))
        places, cells = [], []
        for number, line in self._lines.items():
            if not line.startswith(b"{"):
                values = list(map(bytes.strip, self._with_commas(number, width).split(b",")))
                stated = np.arange(width)
            else:
                tokens = line[1:-1].replace(b",", b" ").split()
                values, indices = tokens[1::2], tokens[::2]
                is_pairs = len(values) == len(indices) and all(map(bytes.isdigit, indices))
                if not (is_pairs and line.endswith(b"}")):
                    raise _damaged(number, "is not pairs of a position and a value, in braces")
                stated = np.array(list(map(int, indices)), np.intp)
                if len(set(stated.tolist())) < len(stated) or stated.max(initial=0) >= width:
                    raise _damaged(number, f"repeats a position, or has one past {width - 1:,}")
            places.append(stated)
            cells.append(pa.array(values, pa.string()))
        rows = np.repeat(np.arange(len(places)), list(map(len, places)))
        texts = self._restored(pa.chunked_array([pa.concat_arrays(cells)])).combine_chunks()
        return len(places), rows, np.concatenate(places), texts

    def _stand_in(self, found: re.Match[bytes]) -> bytes:
        if found[0].startswith(b"%"):
            return b""
        return self._texts.setdefault(found[0], f"{_STAND_IN}{len(self._texts)}".encode())

    def _with_commas(self, number: int, width: int) -> bytes:
        """To Weka, commas, tabs and spaces are all alike."""
        line = self._lines[number]
        if line.count(b",") == width - 1:
            return line
        for values in (line.replace(b",", b" ").split(), line.split(b"\t")):
            if len(values) == width and not any(b"," in value for value in values):
                return b",".join(values)
        count = len(line.replace(b",", b" ").split())
        raise _damaged(number, f"has {count:,} values where {width:,} attributes are declared")

    def _restored(self, column: Any) -> Any:
        if not self._texts or not pc.any(pc.match_substring(column, _STAND_IN)).as_py():
            return column
        coded = column.combine_chunks().dictionary_encode()
        texts = [self._quoted.get(cell.strip(), cell) for cell in coded.dictionary.to_pylist()]
        if any(_STAND_IN in text for text in texts):
            raise ValueError("a value goes on after its closing quotation mark")
        return pa.chunked_array([pa.array(texts, pa.string()).take(coded.indices)])


def _damaged(number: int, what: str) -> DataError:
    return DataError(f"Line {number:,} {what}. Correct it, or check that the file is not cut off.")
