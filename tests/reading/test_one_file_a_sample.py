import shutil

import numpy as np
import pytest

import vpos
from tests.reading.tools import assays
from tests.reading.tools.assays import COUNTS, GENES, GROUPS, SAMPLES, check, lines
from vpos.reading.load import read

SHEET = lines([["sample", "condition", "age"], *zip(SAMPLES, GROUPS, range(40, 46), strict=True)])


def write(folder, name, rows_of):
    """`rows_of` takes a sample's number and gives the rows of its file."""
    for i, sample in enumerate(SAMPLES):
        path = folder / name.replace("{}", sample)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(lines(rows_of(i)))


def star(forward):
    def rows(i):
        share = forward[i] if isinstance(forward, list) else forward
        counts = [[100 * n, share * n, (100 - share) * n] for n in COUNTS[i].astype(int)]
        totals = [["N_unmapped", 9, 9, 9], ["N_multimapping", 5, 5, 5], ["N_noFeature", 3, 80, 4]]
        return [*totals, *([gene, *row] for gene, row in zip(GENES, counts, strict=True))]

    return rows


def table(header, *columns):
    """A column is the same in all samples, or has a row for each."""
    return lambda i: [header, *zip(*(c[i] if np.ndim(c) > 1 else c for c in columns), strict=True)]


SALMON = table(
    ["Name", "Length", "EffectiveLength", "TPM", "NumReads"], GENES, *[COUNTS + 1] * 3, COUNTS
)


@pytest.mark.parametrize(
    "name", ["{}_ReadsPerGene.out.tab", "{}ReadsPerGene.out.tab", "{}/{}.ReadsPerGene.out.tab"]
)
@pytest.mark.parametrize(
    ("forward", "measure", "times"),
    [
        (50, "unstranded", 100),
        (97, "forward", 97),
        (5, "reverse", 95),
        ([5, 50] * 3, "unstranded", 100),
    ],
)
def test_star_is_read_on_the_strand_of_the_library(tmp_path, name, forward, measure, times):
    write(tmp_path, name, star(forward))
    write(tmp_path, "{}_SJ.out.tab", lambda i: [["chr1", j, j + 9, 1, 2] for j in range(99)])
    data = vpos.load(tmp_path)
    check(data, "STAR", times * COUNTS)
    assert (data.reading.measure, data.kind) == (measure, "counts")
    check(vpos.load(tmp_path, measure="unstranded"), "STAR", 100 * COUNTS)


def test_the_gdc_with_its_sample_sheet(tmp_path):
    header = ["gene_id", "gene_name", "unstranded", "stranded_first", "stranded_second"]
    ids, name = [f"ENSG{j:011}.4" for j in range(10)], "{}.rna_seq.augmented_star_gene_counts.tsv"
    genes = table(
        [*header, "tpm_unstranded"], ids, GENES, COUNTS, 0 * COUNTS, COUNTS - 1, COUNTS / 8
    )
    above = [["# gene-model: GENCODE v36"], genes(0)[0], ["N_unmapped", "", 9, 9, 9, ""]]
    write(tmp_path, "id-{}/" + name, lambda i: above + genes(i)[1:])
    files = [[name.format(sample), group] for sample, group in zip(SAMPLES, GROUPS, strict=True)]
    (tmp_path / "gdc_sample_sheet.tsv").write_text(lines([["File Name", "Tissue Type"], *files]))
    data, samples = vpos.load(tmp_path), [f"id-{sample}/{sample}" for sample in SAMPLES]
    check(data, "STAR", COUNTS, samples, ids)
    assert (data.symbols, data.labels.tolist()) == (GENES, GROUPS)
    check(vpos.load(tmp_path, measure="tpm_unstranded"), "STAR", COUNTS / 8, samples, ids)


@pytest.mark.parametrize("sheet", [SHEET, SHEET.replace("\n", f"\t{'long ' * 40}\n")])
def test_a_sample_sheet_does_not_hide_the_folders(tmp_path, sheet):
    write(tmp_path / "", "{}/quant.sf", SALMON)
    (tmp_path / "samples.tsv").write_text(sheet)
    archive = shutil.make_archive(tmp_path.with_name(f"{tmp_path.name}-packed"), "zip", tmp_path)
    for data in map(vpos.load, (tmp_path, archive)):
        check(data, "salmon", COUNTS)
        assert data.labels.tolist() == GROUPS


@pytest.mark.parametrize("name", ["quants/{}_quant/quant.sf", "{}/counts.txt"])
def test_other_folders_are_read_beside_a_sample_sheet_but_not_beside_a_table(tmp_path, name):
    write(tmp_path, name, SALMON)
    (tmp_path / "samples.tsv").write_text(SHEET)
    check(data := vpos.load(tmp_path), "salmon", COUNTS)
    assert data.labels.tolist() == GROUPS
    merged = [["gene", *SAMPLES], *([f"g{j}", *COUNTS[:, j % 10] + j] for j in range(40))]
    (tmp_path / "merged.tsv").write_text(lines(merged))
    data = vpos.load(tmp_path)
    assert data.X.shape == (6, 40)
    assert "Warning" not in " ".join(data.notes)


def test_a_measure_without_values_is_passed_over(tmp_path):
    write(tmp_path, "{}.tsv", table(["gene_id", "coverage", "FPKM"], GENES, ["-"] * 10, COUNTS))
    check(vpos.load(tmp_path), "", COUNTS)


def test_rsem_gives_its_genes_and_offers_its_isoforms(tmp_path):
    header, isoforms = ["effective_length", "expected_count", "TPM"], [f"t{j}" for j in range(20)]
    halves = np.repeat(COUNTS / 2, 2, axis=1)
    write(tmp_path, "{}.genes.results", table(["gene_id", *header], GENES, *[COUNTS] * 3))
    write(
        tmp_path, "{}.isoforms.results", table(["transcript_id", *header], isoforms, *[halves] * 3)
    )
    data = vpos.load(tmp_path)
    for each in (data, read(tmp_path, data.reading)):
        check(each, "RSEM", COUNTS)
        assert each.choices.sheets == ("*.genes.results", "*.isoforms.results")
    for sheet in ("*.isoforms.results", "*isoforms*", "ctrl_2.isoforms.results"):
        check(vpos.load(tmp_path, sheet=sheet), "RSEM", halves, features=isoforms)
    with pytest.raises(vpos.DataError, match=r"no file “exons”. Choose from ctrl_1\.genes"):
        vpos.load(tmp_path, sheet="exons")


def test_an_unknown_tool_whose_columns_are_measures(tmp_path):
    header = ["Gene ID", "Coverage", "FPKM", "TPM"]
    write(tmp_path, "{}.gene_abund.tab", table(header, GENES, COUNTS / 2, COUNTS / 4, COUNTS / 8))
    check(vpos.load(tmp_path), "", COUNTS / 8)
    check(vpos.load(tmp_path, measure="FPKM"), "", COUNTS / 4)


def test_leaving_out_most_files_is_a_warning(tmp_path):
    write(tmp_path, "{}.txt", table(["gene", "u", "v"], GENES, COUNTS, COUNTS + 1))
    assert vpos.load(tmp_path).notes[0].startswith("Warning: most of what was given is left out")
    assert "Warning" not in " ".join(vpos.load(tmp_path, sheet="drug_1.txt").notes)


def test_a_merged_table_goes_before_the_files_that_it_was_made_of(tmp_path):
    write(tmp_path, "{}.txt", table(["gene", "count"], GENES, COUNTS))
    (tmp_path / "all.txt").write_text(lines(table(["gene", *SAMPLES], GENES, *COUNTS + 1)(0)))
    check(vpos.load(tmp_path), "", COUNTS + 1)


def test_a_sample_whose_file_is_damaged_is_not_lost_in_silence(tmp_path):
    write(tmp_path, "{}/quant.sf", SALMON)
    (tmp_path / "drug_3/quant.sf").write_text(lines(SALMON(5))[:-9])
    data = vpos.load(tmp_path)
    assert data.sample_names == SAMPLES[:5]
    assert data.notes[0].startswith("Warning: left out drug_3/quant.sf")
    (tmp_path / "drug_3/quant.sf").write_text(lines(SALMON(5)[:-1]))
    with pytest.raises(vpos.DataError, match=r"drug_3/quant\.sf lists other genes"):
        vpos.load(tmp_path)


def test_profiles_that_found_nothing_or_no_species(tmp_path):
    above = [["#mpa_v30"], ["#clade_name", "relative_abundance"]]
    write(tmp_path, "{}.txt", lambda i: above + assays.metaphlan(slice(i, i + 1))[2:])
    (tmp_path / "blank.txt").write_text(lines([*above, ["UNCLASSIFIED", 100.0]]))
    data = vpos.load(tmp_path)
    check(data, "MetaPhlAn", assays.SHARES, features=assays.SPECIES)
    assert "blank.txt is whole, but its reads are 100% UNCLASSIFIED" in data.notes[0]
    (tmp_path / "a.txt").write_text(lines(above + assays.metaphlan(slice(1))[2:4]))
    data = vpos.load(tmp_path)
    assert (data.sample_names, data.feature_names) == (SAMPLES, assays.SPECIES)
    assert "Warning: left out a.txt" in " ".join(data.notes)
