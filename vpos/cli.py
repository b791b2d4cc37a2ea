"""The `vpos` command. The libraries load only once a command needs them."""

import atexit
import gc
import sys
from collections.abc import Callable
from inspect import Parameter, signature
from pathlib import Path
from typing import Annotated, Any

import typer
from typer import Argument, Option

import vpos
from vpos.errors import DataError
from vpos.settings import DECLARED, Declaration

app = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)

_SOURCE = "A file, a folder, openml:ID or a built-in name."
Source = Annotated[str, Argument(metavar="SOURCE", help=_SOURCE)]
Port = Annotated[int | None, Option(min=1, max=65535, help="The first free one from 8501.")]
Headless = Annotated[bool, Option("--headless", help="Do not open a browser.")]
Json = Annotated[bool, Option("--json", help="Print JSON.")]
SaveRecipe = Annotated[Path | None, Option(help="Write a recipe to this file.")]


def _option(kind: Any, about: str, *flags: str, **more: Any) -> Any:
    return Annotated[kind | None, Option(*flags, help=about, **more)]


def _step(name: str, about: str) -> Any:
    return _option(bool, about, f"--{name}/--no-{name}")


def _setting(declared: Declaration) -> Any:
    kind = {"whole": str, "number": float, "text": str}.get(declared.kind, list[str])
    usual = {"whole": "N", "names": "A,B", "features": "A,B"}.get(declared.kind)
    return _option(kind, declared.help, declared.option, metavar=declared.metavar or usual)


# The options that commands share, by their names in Python.
READING = {
    "features_in": _option(str, "Detected if left out.", metavar="rows|columns"),
    "sheet": _option(str, "A workbook's sheet, or X, raw or a layer of .h5ad."),
    "label": _option(str, 'The column that holds labels; "" for none.'),
    "sample_sheet": _option(Path, "A table of labels by sample name, or .cls."),
    "decimal": _option(str, "The decimal mark, if in doubt.", metavar=".|,"),
    "measure": _option(str, "One of a tool's kinds of value, such as iBAQ."),
    "encoding": _option(str, "Of text that is not Unicode, such as cp1251."),
    "fix": _option(bool, "Do what a warning about the table's layout proposes.", "--fix"),
    "plain": _option(bool, "Guess the layout even of a known tool's table.", "--plain"),
    "leave_out": _option(list[str], "A sample; may be repeated.", metavar="NAME"),
}
PREPARING = {
    "scale": _step("scale", "Standardise, or only centre."),
    "normalise": _step("normalise", "For library size."),
    "median": _step("median", "Equalise samples' medians."),
    "log": _step("log", "Take log2(1 + x); or no logarithm."),
    "log2": _step("log2", "Take log2(x), for intensities."),
    "clr": _step("clr", "Take the centred log ratio."),
    "asinh": _step("asinh", "Take the inverse hyperbolic sine, for cytometry."),
    "changes": _step("changes", "Take the change from each row to the next, for time series."),
    "low_fill": _step("low-fill", "Fill gaps low, not with the median."),
    "top": _option(int, "Keep this many variable features; 0 for all.", min=0),
}
SETTINGS = {own.keyword: _setting(own) for own in DECLARED.values() if own.option}
BUILDING = SETTINGS | PREPARING | READING
BUILDING |= {
    "recipe": _option(Path, "Take the panel of this recipe."),
    "stream": _option(bool, "Read block by block at any size.", "--stream"),
    "scheduler": _option(str, "Read on Dask.", metavar="ADDRESS"),
}


def command(name: str, shared: dict[str, Any]) -> Callable[[Callable[..., None]], None]:
    """Register a function whose first parameter takes those of `shared` that were given."""

    def register(function: Callable[..., None]) -> None:
        def run(**values: Any) -> None:
            given = {key: values.pop(key) for key in shared}
            function({key: v for key, v in given.items() if v is not None and v != []}, **values)

        own = list(signature(function).parameters.values())[1:]
        added = [
            Parameter(key, Parameter.KEYWORD_ONLY, default=None, annotation=annotation)
            for key, annotation in shared.items()
        ]
        run.__signature__ = signature(function).replace(parameters=own + added)  # type: ignore[attr-defined]
        run.__annotations__ = {each.name: each.annotation for each in own + added}
        app.command(name, help=function.__doc__)(run)

    return register


def main() -> None:
    atexit.register(gc.freeze)  # spares the last collection, a fifth of a short command's time
    for stream in (sys.stdout, sys.stderr):
        stream.reconfigure(errors="backslashreplace")  # type: ignore[union-attr]
    try:
        app(prog_name="vpos")
    except (DataError, MemoryError) as problem:
        advice = "This computer ran out of memory. Keep fewer features, with --top."
        print(f"Error: {problem if isinstance(problem, DataError) else advice}", file=sys.stderr)
        sys.exit(2)


@app.callback(invoke_without_command=True)
def _root(
    context: typer.Context,
    port: Port = None,
    headless: Headless = False,
    version: Annotated[bool, Option("--version", help="Print the version.")] = False,
) -> None:
    """Choose a few real columns out of thousands. With no command, start the dashboard."""
    if version:
        print(f"vpos {vpos.__version__}")
    elif context.invoked_subcommand is None:
        from vpos.ui.launch import serve

        serve(None, port, headless)


@command("app", READING)
def _app(
    options: dict[str, Any],
    source: Annotated[str | None, Argument(metavar="[SOURCE]", help=_SOURCE)] = None,
    port: Port = None,
    headless: Headless = False,
) -> None:
    """Start the dashboard."""
    from vpos.ui.launch import serve
    from vpos.ui.start import Start

    first = None
    if source is not None:
        from vpos.commands.output import tell
        from vpos.workflow.source import Input

        given = Input.of(source, options, tell)
        first = Start(source, given.sample_sheet, given.open().data)
    serve(first, port, headless)


@command("inspect", READING)
def _inspect(options: dict[str, Any], source: Source, as_json: Json = False) -> None:
    """Show how a source is read."""
    from vpos.commands.inspect import inspect

    inspect(source, options, as_json)


@command("select", {key: option for key, option in BUILDING.items() if key != "panel"})
def _select(
    options: dict[str, Any], source: Source, as_json: Json = False, save_recipe: SaveRecipe = None
) -> None:
    """Pick k features, and print them in the order picked."""
    if not options.keys() & {"k", "recipe"}:
        raise DataError("Say how many features to pick, as in -k 10, or give --recipe.")
    from vpos.commands.select import select

    select(source, options, as_json, save_recipe)


@command("evaluate", BUILDING)
def _evaluate(
    options: dict[str, Any],
    source: Source,
    as_json: Json = False,
    save_recipe: SaveRecipe = None,
    test: Annotated[
        str | None, Option(metavar="SECOND", help="Score the panel on this data set too.")
    ] = None,
    test_label: Annotated[
        str | None, Option(metavar="L", help='Its column of labels; "" for none.')
    ] = None,
) -> None:
    """Score a method's panel, or your own list, on unseen samples beside random panels."""
    _check_one_panel(options)
    if test is None and test_label is not None:
        raise DataError("--test-label names a column of a second data set. Give that with --test.")
    from vpos.commands.evaluate import evaluate

    evaluate(source, options, as_json, save_recipe, test, test_label)


@command("predict", BUILDING)
def _predict(
    options: dict[str, Any],
    source: Source,
    new: Annotated[str, Argument(metavar="NEW", help="The samples to name.")],
    align: Annotated[
        bool, Option("--align", help="For another platform. Assumes a similar mix of groups.")
    ] = False,
    output: Annotated[Path | None, Option("-o", "--output", help="Write the CSV here.")] = None,
    save_recipe: SaveRecipe = None,
) -> None:
    """Name the group of each new sample, by a panel and the labels of SOURCE."""
    _check_one_panel(options)
    from vpos.commands.predict import predict

    predict(source, new, options, align, output, save_recipe)


@command(
    "compare",
    {key: SETTINGS[key] for key in ("k", "batch", "structure", "hold_out")} | PREPARING | READING,
)
def _compare(
    options: dict[str, Any],
    source: Source,
    methods: Annotated[
        str | None, Option(metavar="M,N", help="[default: all that are quick and see no labels]")
    ] = None,
    ranks: Annotated[str | None, Option(help="Each fold's d, as in 5,4,4,4,5.")] = None,
    as_json: Json = False,
) -> None:
    """Cross-validate methods by the paper's protocol."""
    from vpos.commands.compare import compare

    compare(source, options, methods, ranks, as_json)


def _check_one_panel(options: dict[str, Any]) -> None:
    if "recipe" not in options and ("k" in options) == ("panel" in options):
        raise DataError(
            "Give either a size, as in -k 10, or your own list, as in --panel A,B,C, or --recipe."
        )
