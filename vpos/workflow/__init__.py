"""From a source and options to a `Panel`: the one way, for the commands and for Python."""
