"""Numbers in, sentences out: the same on the command line, on the page and in the report."""
