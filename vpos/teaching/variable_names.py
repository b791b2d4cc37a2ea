"""Names for the lesson's simulated variables: what a town might note down each day."""

from vpos.core.arrays import Indices

# Each sector is one hidden cause, with the variables that rise and fall with it.
SECTORS = {
    "heat": ("temperature", "ice creams", "swimmers", "fans sold", "sunburns", "cold drinks"),
    "wind": ("wind speed", "kites", "wave height", "wind power", "surfers", "lost hats"),
    "rain": ("rainfall", "umbrellas", "puddles", "river level", "boots sold", "leaks"),
    "traffic": ("cars", "queues", "horns", "fumes", "late buses", "fuel sold"),
    "flu": ("fevers", "coughs", "sick days", "tissues", "doctor visits", "thermometers"),
    "tourism": ("hotel guests", "postcards", "coaches", "maps sold", "boat trips", "suitcases"),
    "pollen": ("pollen count", "sneezes", "eye drops", "hay fever", "bees", "inhalers"),
    "football": ("tickets", "scarves", "chants", "stewards", "hot dogs", "flags"),
    "building": ("cranes", "cement", "drilling", "lorries", "skips", "bricks"),
    "exams": ("library seats", "coffees", "notebooks", "lamps lit", "photocopies", "pens sold"),
}


def sector_name(sector: int) -> str:
    return list(SECTORS)[sector]


def variable_names(sectors: Indices) -> list[str]:
    """For variables in these sectors, each sector's names in turn."""
    unused = [iter(names) for names in SECTORS.values()]
    return [next(unused[sector]) for sector in sectors]
