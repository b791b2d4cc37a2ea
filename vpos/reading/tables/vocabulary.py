"""What headers mean, as data. Headers are compared as `key` spells them."""

import re
from functools import lru_cache


def key(header: str) -> str:
    """Lower-case words joined by one space: "Entrez_Gene_Id" and "entrezGeneID" come out alike."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header)
    return " ".join(re.findall(r"[^\W_]+", spaced.lower()))


@lru_cache(4096)
def spelt(header: str) -> str:
    """Letters and digits alone, without the mark of a column's type that Perseus puts first."""
    return re.sub(r"^[TCNM]: |[\W_]+", "", header[:200]).lower()


def _any(*patterns: str) -> re.Pattern[str]:
    return re.compile("|".join(patterns))


_ID = r"( ?(ids?|names?|symbols?|identifier|accession|no|nr|num|number|code))*"
GENE_HEADER = _any(
    r"(ensembl |entrez |ncbi |hgnc |hugo |mgi |external |official |pr )?"
    rf"(genes?|symbols?|transcripts?|tx|probes?( ?set)?|mi ?rna|locus( tag)?){_ID}",
    rf"(ensembl|entrez|hgnc|refseq|ensg){_ID}|id ref|tracking id",
)
FEATURE_HEADER = _any(
    GENE_HEADER.pattern,
    rf"(features?|variables?|proteins?|peptides?|metabolites?|analytes?|otu|asv|taxon){_ID}",
)
SAMPLE_HEADER = _any(
    r"(samples?|cells?|barcodes?|cell barcode|patients?|subjects?|participants?|respondents?|"
    rf"specimens?|individuals?|donors?|mouse|animal|case|record|observation|obs|run){_ID}",
    r"geo accession|cell ?line",
)
# A column of numbers with one of these headers identifies a row, and measures nothing.
ID_HEADER = _any(
    r"(.* )?(id|identifier|uuid)|index|idx|unnamed \d+|row( ?(names?|number|num|no))?|name",
    r"(sample|patient|subject|participant|respondent|specimen|donor|record|case|customer|user)"
    r" ?(id|no|nr|num|number|code|code number)?",
    r"barcode|index level \d|obs|nr",
)
# Whole numbers under these stand for things too. Only those of the design can serve as labels.
_NUMBER = r" ?(id|no|nr|num|number|index|idx|code)"
SERIAL_HEADER = _any(
    rf"(cell|event|spot|fov|roi|tile|frame|object|entity|image|well|file|serial)({_NUMBER})?",
    rf"(row|line|scan|track|item|entry|account|order|field|obs|test|sr?|sl){_NUMBER}",
    r"(run|injection|acquisition) order|(zip|post|postal) ?code|zip|fold|counter",
    r"number object number|(cell|object|mask) label|field of view|unnamed \d+ \d+",
    r"id [^\d ]+|.* nr|study ?id|[peu]id|mrn|seqn",
)
DESIGN_HEADER = _any(
    r"(site|cent(er|re)|hospital|station|region|plate|slide|section|slice|chip|lane|run|batch|block"
    rf"|plot|cage|visit|session|trial|experiment|cohort|replicate|time ?point)({_NUMBER})?",
    r"metadata .*",
)
TIME_HEADER = _any(r"(elapsed |unix )?(time|timestamp|epoch|year|week|day|hour|second)s?( .*)?|t")
CALENDAR_HEADER = _any(r"year|yr|month|mnth|(week ?)?day|day of (week|month)|hour|hr|minute")
CELL_HEADER = _any(rf"(cell|spot|barcode)({_NUMBER})?|fov|cell ?type")
MAP_HEADER = _any(r"(x )?(umap|t ?sne) ?[123xy]")
_PLACE = r"(centroid|cent(er|re)|location|position|pos|coord(inate)?|spatial|global|cell|min|max)"
PLACE_HEADER = _any(
    rf"(({_PLACE} )+[xyz]|[xyz] {_PLACE})( (local|global|px|um|µm|μm|mm))*|spatial ?[12]",
    r"(array|pxl|image) ?(row|col)( in fullres)?|[xyz] (slide mm|um|µm|μm|px)",
)
# What is counted or gauged for a whole cell, beside its genes.
TALLY_HEADER = _any(
    r"(log1p )?(n ?(counts?|features?|genes?|umis?)|(pct|percent) (counts|mt|mito|ribo?))( .*)?",
    r"(log1p )?(total|transcript|control \w+|\w+ codeword) counts( .*)?|(s|g2m|doublet) score",
)
SIZE_HEADER = _any(r"((cell|nucleus) )?(area|volume)")
# A cytometer's own columns, and with them those that serve only to gate on live, single cells.
CYTOMETER_HEADER = _any(r"(event|cell) length|[fs]sc [ahw]|(.* )?(dna ?[12]|ir ?19[13] ?di)")
GATING_HEADER = _any(
    r"time|(event|cell) length|center|offset|width|residual|bead ?dist|bc separation dist",
    r"(.* )?(dna ?[12]?|ir ?19[13]( ?di)?|viability|cisplatin|live ?dead|beads?|bc ?\d)( .*)?",
)
# The axis of a spectrum.
AXIS_HEADER = _any(
    r"(wave ?(length|number)s?|lambda|λ|wl|wn|(raman|chemical) ?shift|m ?z|(2|two) ?(theta|θ))"
    r"( ?(in|nm|um|µm|μm|cm ?[1¹]|1 cm|ppm|deg))*",
    r"nm|cm ?[1¹]|1 cm|ppm|(.* )?energy k?e v|freq\w* .?hz",
)
CLUSTER_HEADER = _any(
    r"(.* )?((meta|sub|graph)?clust(ers?)?|louvain|leiden|k ?means|phenograph|flow ?som|w?snn res)"
    r"( ?(id|no|number|res|r|k|\d+))*|res \d+ \d+"
)
# Most telling first. A column of numbers counts only if it looks like classes, or is in the first.
LABEL_HEADERS = (
    _any(r"(class|label|target)(es|s)?|class ?label|target class"),
    _any(
        r"diagnosis|condition|group|cell ?types?|species|outcome|category|phenotype|treatment",
        r"(.* )?(label|labels|class|subtype|cell type|annotation)|disease( state| status)?",
    ),
    _any(
        r"genotype|tissue( type)?|((vital|survival|os|death) )?status|type|agent|pert iname",
        CLUSTER_HEADER.pattern,
        r"(is )?(death|dead|died|deceased|survived|mortality|relapsed?|recurrence|responder|event"
        r"|churn(ed)?|fraud|spam|malignant)( (event|flag))?|response|(.* )?outcome",
    ),
    _any(r"y|batch|replicate|rep"),
)
SYMBOL_HEADER = _any(r"(.* )?symbols?|(.* )?gene ?(short )?names?|feature name|genes?")
DESCRIPTION_HEADER = _any(r"(.* )?(description|desc|title|product|definition)|protein names?|name")
FEATURE_IDS = "other ids"  # as a tool hands them on
GENE_ID_HEADER = _any(r"(.* )?(gene ?ids?|ensembl( id)?|entrez( ?id)?)", FEATURE_IDS)
# Where features are in rows, columns with these headers describe them and are not samples.
POSITION_HEADER = _any(
    r"chr|chrom|chromosome( name)?|seqnames?|strand|position|pos|band|cytoband",
    r"((gene|transcript|tx|tss|cds|chrom|chr) ?)?(start|end|stop)( position| pos)?( bp)?",
)
ANNOTATION_HEADER = _any(
    POSITION_HEADER.pattern,
    r"(.* )?(length|width|len)( bp| kb)?|(gene|eff|effective)length|gc( content| percent)?",
    r"(.* )?(entrez|entrezid|entrezgene|biotype|taxid|gene type)( .*)?|(.* )?gene ?id|gweight",
    r"(phospho ?|mod )?(site|residue)( (position|number))?|positions? (with)?in proteins?",
    r"(.* )?(p ?val(ue)?|q ?val(ue)?|p ?adj|adj p val|fdr|log ?2? ?fc|fold ?change)( .*)?",
    r"log2 ?fold ?change|base ?mean|lfc ?se|stat|ave expr|log cpm",
)
P_VALUE_HEADER = _any(r"(.* )?(p ?val(ue)?|q ?val(ue)?|p ?adj(ust)?|adj p|fdr)( .*)?|p")
FOLD_CHANGE_HEADER = _any(
    r"(.* )?((log ?2? ?)?(fc|fold ?change)|lfc|log2? ratio|difference)( .*)?|se b"
)
RESULT_HEADER = _any(
    P_VALUE_HEADER.pattern,
    FOLD_CHANGE_HEADER.pattern,
    r"t|b|f|z|lr|df|se|pct [12]|value [12]|(test |t |wald )?stat(istic)?|scores?|rank|ci [lr]",
    r"(.* )?(mean|avg|average)( .*)?|base ?mean ?[ab]",
)
SUMMARY_NAME = _any(r"(grand |row |column )?(totals?|sum|mean|average|avg|median|sd|stdev)")
VALUE_HEADER = _any(r"(.* )?(values?|counts?|expression|expr|tpm|fpkm|intensity|abundance)")


def is_any(name: str, *headers: re.Pattern[str]) -> bool:
    """`name` is as `key` spells it."""
    return any(header.fullmatch(name) for header in headers)


def label_rank(header: str) -> int | None:
    name = key(header).removesuffix(" ch2")  # GEO's second channel
    return next((i for i, words in enumerate(LABEL_HEADERS) if words.fullmatch(name)), None)


def names_rows(header: str) -> bool:
    """Whether a column with this header says what each row is."""
    return is_any(key(header), FEATURE_HEADER, SAMPLE_HEADER, ID_HEADER)
