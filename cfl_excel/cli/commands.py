"""The commands and their arguments.

Each imports what it needs when it runs, so that `--help` is instant.
"""

from functools import partial
from pathlib import Path
from typing import Annotated, Literal

import typer

app = typer.Typer(
    help="Find where to open distribution centres, given that your competitor will respond.",
    epilog="First time? Run: cfl-excel app",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)

Input = Annotated[
    Path, typer.Argument(metavar="PLAN.xlsx", help="The filled workbook, or a folder of CSV files.")
]
New = Annotated[Path, typer.Argument(metavar="PLAN.xlsx", help="The workbook to write.")]
Force = Annotated[bool, typer.Option("--force", help="Replace the file if it exists.")]
Out = Annotated[
    Path | None,
    typer.Option(metavar="DIR", help="Folder for the results. Default: that of the workbook."),
]
TimeLimit = Annotated[
    float | None,
    typer.Option(metavar="S", help="Seconds of solving. Default: the workbook's, or 60."),
]
Json = Annotated[bool, typer.Option("--json", help="Print the result as one JSON object.")]
Show = Annotated[bool, typer.Option("--show", help="Open the report in your browser.")]
Set = Annotated[
    list[str] | None,
    typer.Option(
        "--set",
        metavar='"NAME=VALUE"',
        help='Change a setting for this run, as in "Leader budget=5000000". Repeat for each.',
    ),
]
NoProfitSheets = Annotated[
    bool,
    typer.Option(
        "--no-profit-sheets",
        help="Leave the profits derived from rates out of the results, to write them sooner.",
    ),
]


def _overrides(assignments: list[str] | None) -> dict[str, str]:
    """The values of `--set`, by name. Of two for one name, the later counts."""
    overrides = {}
    for assignment in assignments or []:
        name, equals, value = assignment.partition("=")
        if not equals:
            advice = 'Type a name and a value in quotes, as in --set "Leader budget=5000000".'
            raise typer.BadParameter(f"'{assignment}' has no '='. {advice}", param_hint="--set")
        overrides[name.strip()] = value.strip()
    return overrides


def _print_version(asked: bool) -> None:
    if asked:
        from cfl_excel.model.run_record import program_version

        print(f"cfl-excel {program_version()}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    pass


@app.command("app")
def local_app(
    path: Annotated[
        Path | None,
        typer.Argument(
            metavar="[PLAN.xlsx]", help="A workbook, or a folder of CSV files, to open and watch."
        ),
    ] = None,
    port: Annotated[
        int, typer.Option(min=0, max=65535, metavar="N", help="Default: any free port.")
    ] = 0,
    no_browser: Annotated[
        bool, typer.Option("--no-browser", help="Only print the page's address.")
    ] = False,
    shortcut: Annotated[
        bool, typer.Option("--shortcut", help="Put a launcher on the desktop, and end.")
    ] = False,
    from_launcher: Annotated[bool, typer.Option("--from-launcher", hidden=True)] = False,
) -> None:
    """Work in your browser: drop a workbook, solve it, and try plans on a map."""
    if shortcut:
        from cfl_excel.app.shortcut import make_shortcut

        print(f"Made the launcher {make_shortcut(path)}")
        return
    from cfl_excel.app.running import run

    run(path, port, open_browser=not no_browser, from_launcher=from_launcher)


@app.command()
def template(
    path: New,
    sample: Annotated[
        str | None,
        typer.Option(
            metavar="NAME", help="A filled example: france, germany, iberia, dairy or tiny."
        ),
    ] = None,
    layout: Annotated[
        Literal["profits", "costs"] | None,
        typer.Option(
            help="profits (default): you give a profit for each DC and customer. "
            "costs: you give towns, demand and costs."
        ),
    ] = None,
    force: Force = False,
) -> None:
    """Write a workbook to fill in, blank or with an example."""
    from cfl_excel.cli.new_workbooks import write_template

    write_template(path, sample, layout, force)


@app.command()
def check(path: Input, settings: Set = None) -> None:
    """Say what the workbook contains and what is wrong with it. Writes nothing."""
    from cfl_excel.cli import checking

    checking.check(path, _overrides(settings))


@app.command()
def solve(
    path: Input,
    out: Out = None,
    method: Annotated[
        Literal["auto", "aco", "exact", "paper"],
        typer.Option(
            help="auto: ant colonies, then a proof. aco: the colonies alone. "
            "exact: the proof search alone. paper: the colonies as published."
        ),
    ] = "auto",
    time_limit: TimeLimit = None,
    seed: Annotated[
        int | None,
        typer.Option(metavar="N", help="Seed of the search. Default: the workbook's, or 0."),
    ] = None,
    settings: Set = None,
    json: Json = False,
    show: Show = False,
    no_profit_sheets: NoProfitSheets = False,
) -> None:
    """Find the best sites, and write a results workbook and a report."""
    from cfl_excel import api
    from cfl_excel.analysis.workers import Workers
    from cfl_excel.cli.runs import OutputOptions, run

    options = OutputOptions(out, as_json=json, show=show, profit_sheets=not no_profit_sheets)
    with Workers() as workers:
        work = partial(api.solve, method=method, time_limit=time_limit, seed=seed, executor=workers)
        raise typer.Exit(run(work, path, _overrides(settings), options, evaluation=False))


@app.command()
def evaluate(
    path: Input,
    sites: Annotated[
        list[str] | None,
        typer.Option(
            "--open",
            metavar="SITE",
            help="A site to open, or SITE@YEAR for a later phase. Repeat for each site.",
        ),
    ] = None,
    close: Annotated[
        list[str] | None,
        typer.Option(
            metavar="DC",
            help="One of your DCs to close, or DC@YEAR for a later phase. Repeat for each DC.",
        ),
    ] = None,
    out: Out = None,
    time_limit: TimeLimit = None,
    settings: Set = None,
    json: Json = False,
    show: Show = False,
    no_profit_sheets: NoProfitSheets = False,
) -> None:
    """Score a plan of your own against the competitor's best reply."""
    from cfl_excel import api
    from cfl_excel.cli.runs import OutputOptions, run

    options = OutputOptions(out, as_json=json, show=show, profit_sheets=not no_profit_sheets)
    work = partial(api.evaluate, sites=sites or [], close=close or [], time_limit=time_limit)
    raise typer.Exit(run(work, path, _overrides(settings), options, evaluation=True))


@app.command()
def generate(
    path: New,
    family: Annotated[
        Literal["paper", "region"],
        typer.Option(help="paper: random profits, first claim. region: a map, nearest."),
    ],
    sites: Annotated[int, typer.Option(min=1, metavar="N", help="Number of candidate sites.")],
    customers: Annotated[int, typer.Option(min=1, metavar="M", help="Number of customers.")],
    seed: Annotated[int, typer.Option(min=0, metavar="N", help="Same seed, same market.")] = 0,
    force: Force = False,
) -> None:
    """Write a workbook filled with a random market."""
    from cfl_excel.cli.new_workbooks import write_generated

    write_generated(path, family, sites, customers, seed, force)
