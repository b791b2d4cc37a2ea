"""R's serialisation, written for objects whose packages are not at hand."""

import struct

import numpy as np

NULL = struct.pack(">i", 254)


def rds(content):
    return b"X\n" + struct.pack(">4i", 3, 0x40400, 0x30500, 5) + b"UTF-8" + content


def _text(text):
    return struct.pack(">2i", 0x40009, len(text)) + text.encode()


def _symbol(name):
    return struct.pack(">i", 1) + _text(name)


def _pairs(attributes):
    named = (struct.pack(">i", 0x402) + _symbol(k) + value for k, value in attributes.items())
    return b"".join(named) + NULL


def _vector(code, length, body, attributes):
    head = struct.pack(">2i", code | (0x200 if attributes else 0), length)
    return head + body + (_pairs(attributes) if attributes else b"")


def texts(values):
    return _vector(16, len(values), b"".join(map(_text, values)), None)


def numbers(values, attributes=None):
    return _vector(14, np.size(values), np.asarray(values, ">f8").tobytes(), attributes)


def items(values, attributes=None):
    return _vector(19, len(values), b"".join(values), attributes)


def named(members, attributes=None):
    return items(members.values(), {"names": texts(members)} | (attributes or {}))


def frame(columns, rows):
    return named(columns, {"class": texts(["data.frame"]), "row.names": texts(rows)})


def altrep(kind, state):
    about = (_symbol(kind), _symbol(kind.split(":")[0]), numbers([14]))
    cells = b"".join(struct.pack(">i", 2) + each for each in about)
    return struct.pack(">i", 238) + cells + NULL + state + NULL


def s4(slots):
    return struct.pack(">i", 0x10319) + _pairs(slots)


def seurat(assays, cells, genes):
    """The first assay is the active one. Each layer has the first few cells, in its rows."""

    def layer(X):
        names = items([texts(genes), texts(cells[: len(X)])])
        return numbers(X, {"dim": numbers(X.shape[::-1]), "dimnames": names})

    held = {name: s4({k: layer(X) for k, X in layers.items()}) for name, layers in assays.items()}
    about = frame({"orig.ident": texts(["a"] * len(cells))}, cells)
    return s4({"assays": named(held), "meta.data": about, "active.assay": texts([*assays][:1])})
