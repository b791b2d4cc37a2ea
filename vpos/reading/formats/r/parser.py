"""R's serialisation as a tree of objects. Code in a file stays a tree too, and is never run.

rdata does the parsing. Its own parsers want the whole file unpacked in memory, trust every
length, and stop at several things that a saved workspace holds. This one reads from a stream,
within the limits, and leaves large vectors in the file until they are asked for.
"""

import codecs
import re
import struct
from contextlib import suppress
from dataclasses import dataclass
from typing import IO, Any, Literal

import numpy as np
from numpy.typing import NDArray
from rdata.parser import RData, RObject, RObjectInfo, RObjectType
from rdata.parser._parser import Parser, parse_r_object_info

from vpos.data.limits import check_names, check_unpacked, check_values
from vpos.errors import DataError

HELD = 2**27  # bytes of numbers that are read at once, before it is known which are wanted
MOST_OBJECTS = 2_000_000
INTEGER_NA = -(2**31)
_CHUNK = 2**22
# The codes of the types that rdata does not know.
_WEAK_REFERENCE, _PERSISTENT, _PACKAGE, _BASE_NAMESPACE, _UNBOUND = 23, 247, 248, 250, 252
_IN_BYTECODE = {2, 6, 21, 239, 240, 243, 244}
_TAGGED, _MAY_BE_TAGGED = 1 << 10, {3, 5, 6, 17, 255}  # code; in a reference the bit is a digit
_LATIN1, _UTF8 = 1 << 14, 1 << 15  # among a string's flags
_NULL = RObject(RObjectInfo(RObjectType.NILVALUE, False, False, False, 0, 0), None, None)


@dataclass(frozen=True)
class Unread:
    """A vector that is still in the file."""

    stream: IO[bytes]
    offset: int
    dtype: np.dtype[Any]
    length: int

    def __len__(self) -> int:
        return self.length

    def read(self) -> NDArray[Any]:
        self.stream.seek(self.offset)
        return _read_array(self.stream, self.dtype, self.length)


def parse(stream: IO[bytes]) -> RData:
    """Strings come out as str or None. An ALTREP object stays (class, state, attributes)."""
    kind = stream.readline(8).strip()
    if kind.startswith(b"RD"):
        kind = stream.readline(8).strip()
    parser = (_TextParser if kind == b"A" else _Parser)(stream, "little" if kind == b"B" else "big")
    parsed = parser.parse_all()
    if stream.read(64).strip():  # reaching the end also has the checksum verified
        raise ValueError("more follows its end")
    return parsed


class _Parser(Parser):
    def __init__(self, stream: IO[bytes], order: Literal["big", "little"] = "big") -> None:
        super().__init__(expand_altrep=False)
        self._stream, self._order = stream, order
        self._encoding = "utf-8"
        self._put_back: int | None = None
        self._held = self._objects = self._strings = 0
        self._known: dict[str | bytes, str] = {}

    def parse_extra_info(self, versions: Any) -> Any:
        extra = super().parse_extra_info(versions)
        with suppress(LookupError):
            self._encoding = codecs.lookup(extra.encoding or "utf-8").name
        return extra

    def parse_int(self) -> int:
        if self._put_back is None:
            return self._next_int()
        value, self._put_back = self._put_back, None
        return value

    def parse_string(self, length: int) -> bytes:
        if not 0 <= length <= 2**26 or len(content := self._stream.read(length)) < length:
            raise EOFError("it ends too early")
        return content

    def parse_double_array(self) -> Any:
        return self._parse_array(np.float64)

    def parse_nullable_int_array(self, **options: Any) -> Any:
        return self._parse_array(np.int32)

    parse_nullable_bool_array = parse_nullable_int_array

    def parse_R_object(
        self, reference_list: Any = None, bytecode_rep_list: Any = None, info_int: int | None = None
    ) -> RObject:
        references = [] if reference_list is None else reference_list
        self._count_objects(1)
        if info_int in _IN_BYTECODE:
            known_as = 240 if info_int == 239 else info_int  # both are pairs with attributes
            return super().parse_R_object(references, bytecode_rep_list, known_as)
        flags = self.parse_int()
        code = flags & 255
        if code == RObjectType.LIST.value:
            return self._pairlist(flags, references)
        if code == RObjectType.CHAR.value:
            return RObject(parse_r_object_info(flags), self._text(flags, self._next_int()), None)
        if code in (RObjectType.STR.value, RObjectType.RAW.value):
            info = parse_r_object_info(flags)
            value = self._texts() if info.type is RObjectType.STR else self._parse_array(np.uint8)
            attributes = self.parse_R_object(references) if info.attributes else None
            return RObject(info, value, attributes)
        if code in (_PERSISTENT, _PACKAGE):
            self.parse_int()
            self._texts()
        if code in (_PERSISTENT, _PACKAGE, _WEAK_REFERENCE):
            references.append(_NULL)
        if code in (_PERSISTENT, _PACKAGE, _WEAK_REFERENCE, _BASE_NAMESPACE, _UNBOUND):
            return _NULL
        if flags & _TAGGED and code not in _MAY_BE_TAGGED:
            raise ValueError("an object has a name that its type cannot have")
        self._put_back = flags
        return super().parse_R_object(references)

    def _parse_bytecode(self, reference_list: Any, bytecode_rep_list: Any = None) -> Any:
        if bytecode_rep_list is None:  # rdata allocates a list of the length that comes next
            self._put_back = self.parse_int()
            self._count_objects(self._put_back)
        return super()._parse_bytecode(reference_list, bytecode_rep_list)

    def _pairlist(self, flags: int, references: list[RObject]) -> RObject:
        """In a loop, since a workspace can hold more objects than Python's stack has frames."""
        cells = []
        while flags & 255 == RObjectType.LIST.value:
            info = parse_r_object_info(flags)
            attributes = self.parse_R_object(references) if info.attributes else None
            tag = self.parse_R_object(references) if info.tag else None
            cells.append(RObject(info, self.parse_R_object(references), attributes, tag))
            flags = self.parse_int()
        self._put_back = flags
        rest = self.parse_R_object(references)
        for cell in reversed(cells):
            cell.value, rest = (cell.value, rest), cell
        return rest

    def _parse_vector_value(self, reference_list: Any, bytecode_rep_list: Any = None) -> Any:
        length = self._length()
        self._count_objects(length)
        self._objects -= length  # each is counted as it is read
        return [self.parse_R_object(reference_list) for _ in range(length)]

    def _texts(self) -> list[str | None]:
        length = self._length()
        self._strings += length
        check_names(self._strings)
        return self._text_values(length)

    def _text_values(self, length: int) -> list[str | None]:
        """Labels repeat, so each spelling is decoded once."""
        read, header = self._stream.read, struct.Struct(">ii" if self._order == "big" else "<ii")
        texts: list[str | None] = []
        known = self._known
        for _ in range(length):
            flags, size = header.unpack(start := read(8))
            if 0 <= size <= 64:
                if (text := known.get(spelt := start + read(size))) is None:
                    if len(known) > 10**5:  # names do not repeat
                        known.clear()
                    text = known[spelt] = self._decoded(flags, spelt[8:])
                texts.append(text)
            else:
                texts.append(self._text(flags, size))
        return texts

    def _text(self, flags: int, length: int) -> str | None:
        if length == -1:
            return None
        if length > 64:
            check_unpacked(self._stream.tell() + length)
        text = self._decoded(flags, self.parse_string(length)[:2000])  # enough for any label
        return self._known.setdefault(text, text)

    def _decoded(self, flags: int, content: bytes) -> str:
        if flags & 255 != RObjectType.CHAR.value:
            raise ValueError("a string is expected, and is not there")
        encoding = "cp1252" if flags & _LATIN1 else "utf-8" if flags & _UTF8 else self._encoding
        try:
            return content.decode(encoding)
        except UnicodeDecodeError:
            return content.decode("cp1252", "replace")

    def _length(self) -> int:
        length = self.parse_int()
        if length == -1:  # a long vector
            length = self.parse_int() << 32 | self.parse_int() & 0xFFFFFFFF
        if length < 0:
            raise ValueError("a length is negative")
        return length

    def _count_objects(self, count: int) -> None:
        self._objects += max(count, 0)
        if self._objects > MOST_OBJECTS:
            raise DataError(
                f"The file holds over {MOST_OBJECTS:,} R objects, which is the limit. "
                "Save the table by itself, with saveRDS."
            )

    def _parse_array(self, dtype: Any) -> Any:
        length = self._length()
        check_values(length)
        return self._parse_array_values(dtype, length)

    def _parse_array_values(self, dtype: Any, length: int) -> Any:
        stored, start = np.dtype(dtype).newbyteorder(self._order), self._stream.tell()
        size = length * stored.itemsize
        check_unpacked(start + size)
        if size <= 256 or self._held + size <= HELD:
            self._held += size
            return _read_array(self._stream, stored, length)
        self._stream.seek(start + size - 1)
        self.parse_string(1)
        return Unread(self._stream, start, stored, length)

    def _next_int(self) -> int:
        return int.from_bytes(self.parse_string(4), self._order, signed=True)


class _TextParser(_Parser):
    """For ascii = TRUE, which writes one value a line."""

    def parse_string(self, length: int) -> bytes:
        def unescaped(escape: re.Match[bytes]) -> bytes:
            if escape[1].isdigit():
                return bytes([int(escape[1], 8)])
            return escape[1].translate(bytes.maketrans(b"ntvbrfa", b"\n\t\v\b\r\f\a"))

        content = re.sub(rb"\\([0-7]{3}|.)", unescaped, self._line())
        if len(content) != length:
            raise ValueError("a string is not as long as it says")
        return content

    def _text_values(self, length: int) -> list[str | None]:
        return [self._text(self._next_int(), self._next_int()) for _ in range(length)]

    def _parse_array_values(self, dtype: Any, length: int) -> Any:
        if dtype in (np.uint8, np.complex128):  # neither can be a table's values
            for _ in range(length * (1 if dtype is np.uint8 else 2)):
                self._line()
            return np.empty(0, dtype)
        self._held += length * np.dtype(dtype).itemsize
        check_values(self._held // 8)
        read = self._next_int if dtype is np.int32 else self._next_real
        return np.fromiter((read() for _ in range(length)), dtype)

    def _next_int(self) -> int:
        line = self._line()
        return INTEGER_NA if line == b"NA" else int(line)

    def _next_real(self) -> float:
        line = self._line().decode()
        return np.nan if line == "NA" else float.fromhex(line) if "x" in line else float(line)

    def _line(self) -> bytes:
        line = self._stream.readline(2**26)
        if not line.endswith(b"\n"):
            raise EOFError("it ends too early")
        return line.rstrip(b"\r\n")


def _read_array(stream: IO[bytes], stored: np.dtype[Any], length: int) -> NDArray[Any]:
    values, step = np.empty(length, stored.newbyteorder("=")), _CHUNK // stored.itemsize
    for start in range(0, length, step):
        part = values[start : start + step]
        content = stream.read(part.nbytes)
        if len(content) < part.nbytes:
            raise EOFError("it ends too early")
        part[:] = np.frombuffer(content, stored)
    return values
