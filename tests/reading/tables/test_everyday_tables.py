"""Outcomes, codes for missing values, spectra and long tables, from no known tool."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from vpos.reading.load import read

N = 48
RANDOM = np.random.default_rng(0)
PLAIN = pd.DataFrame(RANDOM.normal(30, 5, (N, 5)).round(2), columns=list("klmno"))
WAVES = np.arange(900, 1020, 2.0)
SPECTRA = np.outer(RANDOM.uniform(1, 1.4, N), 2 + np.sin(WAVES / 20))
SPECTRA += RANDOM.normal(0, 0.01, SPECTRA.shape)
GENES = pd.DataFrame(RANDOM.normal(8, 1, (N, 40)), columns=[f"RPL{i}" for i in range(40)])
COIN, AMOUNT = RANDOM.integers(0, 2, N), RANDOM.uniform(9, 20, N).round(1)


def csv(frame):
    return frame.to_csv(index=False)


def spectra(name):
    return pd.DataFrame(SPECTRA, columns=[name.format(wave) for wave in WAVES])


OUTCOMES = {
    "TenYearCHD": (PLAIN.assign(smokes=COIN[::-1]), COIN, True),
    "cultivar": (PLAIN, np.arange(N) // 16 + 1, True),
    "y": (PLAIN, AMOUNT, False),
    "Brix": (spectra("wl{:.0f}"), AMOUNT, False),
    "Protein": (spectra("A_{:.0f}"), AMOUNT, False),
    "octane": (spectra("{}"), SPECTRA[:, 9], False),
    "OS.time": (GENES, AMOUNT, False),
}


@pytest.mark.parametrize("title", OUTCOMES)
def test_an_outcome_is_warned_of_and_set_aside(load, tmp_path, title):
    frame, values, is_label = OUTCOMES[title]
    text = csv(frame.assign(**{title: values}))
    assert f"“{title}”" in load(text).choices.doubts[0]
    assert not load(text, keep=[title]).choices.doubts
    fixed = load(text, fix=True)
    assert fixed.feature_names == list(frame)
    assert fixed.reading.label == (title if is_label else "")
    again = read(tmp_path / "table.csv", fixed.reading)
    assert (again.digest, again.choices.doubts) == (fixed.digest, ())


@pytest.mark.parametrize(
    "code", [-200, -999, -9999.9, -99, -9, -1, 99, 999.9, 9999, -888, -666, 1e30]
)
@pytest.mark.parametrize("turned", [False, True])
def test_a_code_for_missing(load, code, turned):
    holed = PLAIN.mask(np.random.default_rng(1).random(PLAIN.shape) < 0.1)
    text = holed.fillna(code).to_csv(index_label="gene" if turned else "sample")
    assert f" {code} " in load(text).choices.doubts[0]
    assert_allclose(load(text, fix=True).X, holed.T if turned else holed)


def test_two_codes_in_one_column(load):
    frame = PLAIN.assign(k=[-999, -888, -999, *PLAIN.k[3:]])
    assert np.isnan(load(csv(frame), fix=True).X).sum() == 3


def sound_tables(random):
    counts = random.poisson(random.lognormal(0, 2.5, 300) * random.gamma(0.5, 2, (N, 300)))
    yield from (counts, np.log2(counts + 0.5), np.log10(counts + 0.1), np.log10(counts + 1e-9))
    yield from (counts.clip(max=99), counts.clip(max=999), counts[:, :12].clip(max=1))
    yield random.poisson([3, 1, 0.5, 8, 2, 0.1], (N, 6)).clip(max=[99] * 5 + [1])
    yield random.integers(-1, 3, (N, 9))
    yield random.integers(1, 6, (N, 9))
    yield random.normal(0, 60, (N, 40)).round().clip(-99, 99)
    yield random.normal(-80, 15, (N, 9)).round().clip(-100)


@pytest.mark.parametrize("seed", range(4))
def test_floors_ceilings_and_small_counts_get_no_warning(load, seed):
    for i, values in enumerate(sound_tables(np.random.default_rng(seed))):
        names = ["".join(chr(97 + int(d)) for d in f"9{j}") for j in range(values.shape[1])]
        assert not load(csv(pd.DataFrame(values, columns=names))).choices.doubts, i


def test_a_last_column_that_is_no_outcome(load):
    dummies = PLAIN.assign(city_Oslo=COIN, city_Rome=1 - COIN)
    labelled = PLAIN.assign(diagnosis=COIN[::-1], smokes=COIN)
    others = GENES.add_prefix("x").assign(spike=GENES.RPL1[::-1].to_numpy())
    for frame in (dummies, labelled, others, PLAIN.assign(sex=COIN)):
        assert not load(csv(frame)).choices.doubts


@pytest.mark.parametrize("axis", ["Wavelength (nm)", "wavenumber", "Raman shift (cm-1)", "ppm"])
@pytest.mark.parametrize("counted", [False, True])
def test_spectra_in_columns_are_turned(load, axis, counted):
    frame = pd.concat([pd.DataFrame({axis: WAVES}), pd.DataFrame(SPECTRA.T)], axis=1)
    data = load(frame.to_csv(index=counted))
    assert_allclose(data.X, SPECTRA)
    assert (data.feature_names[:2], data.choices.doubts) == (["900.0", "902.0"], ())


def test_spectra_under_an_unknown_title_are_warned_of(load, tmp_path):
    frame = pd.DataFrame(SPECTRA.T).add_prefix("run").set_index(pd.Index(WAVES**1.01, name="Welle"))
    assert "as a spectrum does" in load(frame.to_csv()).choices.doubts[0]
    fixed = load(frame.to_csv(), fix=True)
    assert_allclose(fixed.X, SPECTRA)
    assert read(tmp_path / "table.csv", fixed.reading).digest == fixed.digest


@pytest.mark.parametrize("measures", [("Area", "Score", "Peptides"), ("Menge", "Anzahl", "Wert")])
@pytest.mark.parametrize("letters", ["P", "PQO"])
def test_proteins_with_three_measures_for_each_sample_are_turned(load, measures, letters):
    names = [f"{letters[i % len(letters)]}{10000 + 137 * i}" for i in range(N)]
    parts = zip(measures, (PLAIN * 1e5, PLAIN / 9, PLAIN // 4), strict=True)
    frame = pd.concat([part.add_prefix(f"{name} run ") for name, part in parts], axis=1)
    text = frame.set_axis(names).to_csv(index_label="Entry")
    assert load(text).feature_names == names
    assert_allclose(load(text, fix=True).X, PLAIN.T * 1e5)


def test_the_fragments_of_a_long_table_are_summed(load):
    areas = RANDOM.uniform(1e3, 1e5, (4, 6, 9))
    rows = [(f"C{s}", f"prot{p}x", f"y{f}", areas[s, p, f]) for s, p, f in np.ndindex(areas.shape)]
    frame = pd.DataFrame(rows, columns=["R.Condition", "PG.Accession", "Ion", "F.PeakArea"])
    text = csv(frame.assign(Charge=2, z=1))
    assert "long form" in load(text).choices.doubts[0]
    assert_allclose(load(text, fix=True).X, areas.sum(axis=2))


def test_spectra_in_long_form(load):
    long = pd.DataFrame(SPECTRA, columns=WAVES).add_prefix("s", axis=0).rename_axis("sample")
    text = csv(long.reset_index().melt("sample", var_name="wavelength", value_name="signal"))
    assert "long form" in load(text).choices.doubts[0]
    assert_allclose(load(text, fix=True).X, SPECTRA)


def test_to_name_numbered_labels_does_not_make_a_table_long(load):
    text = csv(pd.DataFrame({"gain": AMOUNT[:20], "group": [1, 2] * 10, "ID": np.arange(20) // 2}))
    assert load(text, label="group").digest == load(text).digest
