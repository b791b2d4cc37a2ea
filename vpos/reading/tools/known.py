"""Every tool whose table is recognised. The first that recognises a table reads it."""

from vpos.reading.tables.grid import Grid
from vpos.reading.tools import (
    cbioportal,
    diann,
    featurecounts,
    fragpipe,
    gct,
    geo,
    htseq,
    imaging,
    kallisto,
    maxquant,
    metaboanalyst,
    metaphlan,
    ncounter,
    olink,
    proteome_discoverer,
    qpcr,
    rsem,
    salmon,
    somascan,
    spectronaut,
    star,
)
from vpos.reading.tools.tool import Tool

TOOLS: tuple[Tool, ...] = (
    geo.TOOL,
    gct.TOOL,
    somascan.TOOL,
    ncounter.TOOL,
    imaging.COSMX,
    imaging.MERSCOPE,
    star.ONE_SAMPLE,
    maxquant.SILAC,
    maxquant.TOOL,
    fragpipe.TOOL,
    fragpipe.TMT,
    diann.REPORT,
    diann.MATRIX,
    diann.SITES,
    spectronaut.LONG,
    spectronaut.PIVOT,
    proteome_discoverer.TOOL,
    olink.LONG,
    olink.WIDE,
    qpcr.TOOL,
    metaphlan.TOOL,
    featurecounts.TOOL,
    cbioportal.TOOL,
    salmon.TOOL,
    kallisto.TOOL,
    rsem.TOOL,
    htseq.TOOL,
    star.MERGED,
    metaboanalyst.TOOL,
)


def tool_of(grid: Grid) -> Tool | None:
    return None if grid.declared else next((t for t in TOOLS if t.recognise(grid)), None)
