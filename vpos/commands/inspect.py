"""`vpos inspect`: how a source is read."""

import json
from typing import Any

import numpy as np
from scipy import sparse

from vpos.commands.output import say, tell
from vpos.data.naming import counted, listed
from vpos.data.proposal import propose
from vpos.text.steps import describe
from vpos.workflow.source import Input, Options, reading_notes


def inspect(source: str, options: Options, as_json: bool) -> None:
    data = Input.of(source, options, tell).read()
    values: Any = data.X.data if sparse.issparse(data.X) else data.X
    missing = np.isnan(values)
    facts = {
        "n_samples": data.X.shape[0],
        "n_features": data.X.shape[1],
        "n_missing": int(missing.sum()),
        "sum": float(values.sum(dtype=np.float64, where=~missing)),
        "feature_names": data.feature_names,
        "sample_names": data.sample_names,
        "labels": None if data.labels is None else data.labels.tolist(),
        "notes": data.notes,
    }
    say(reading_notes(data))
    lines = [
        f"{counted(data.X.shape[0], 'sample')} x {counted(data.X.shape[1], data.noun)}",
        f"Samples: {listed(data.sample_names, 5)}",
        f"{data.noun.capitalize()}s: {listed(data.feature_names, 5)}",
        f"Missing values: {facts['n_missing']:,}",
        f"Sum of values: {facts['sum']:.12g}",
        f"Proposed preparation: {', '.join(describe(propose(data).steps, data.noun))}",
    ]
    print(json.dumps(facts) if as_json else "\n".join(lines))
