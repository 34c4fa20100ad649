"""The three commands. Each imports its model only when it runs, which keeps ``--help`` instant."""

import io
import sys
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from epibook.data.reading import DateOrder, Decimal, Reading

if TYPE_CHECKING:
    from epibook.your_data.result import Result

Out = Annotated[Path, typer.Option(metavar="DIR", help="The folder for the results.")]
NoReport = Annotated[bool, typer.Option("--no-report", help="Write the CSV files alone.")]
Days = Annotated[int, typer.Option(metavar="N", help="The days to simulate.")]
Encoding = Annotated[
    str | None,
    typer.Option(metavar="NAME", help="The code page of files that are not Unicode, like cp1252."),
]
DecimalMark = Annotated[
    Decimal | None, typer.Option(help="The decimal mark, where a column does not show it.")
]
Order = Annotated[DateOrder | None, typer.Option(help="How to read a date like 03/04/2020.")]
Sheets = Annotated[
    list[str] | None,
    typer.Option(metavar="NAME", help="The sheet to read, if several fit. May be repeated."),
]


def network(
    cities: Annotated[
        Path,
        typer.Argument(
            metavar="CITIES", help="city, population, infected; optionally icu_beds, lat, lon."
        ),
    ],
    routes: Annotated[
        Path, typer.Argument(metavar="ROUTES", help="origin, destination; optionally flights.")
    ],
    out: Out,
    beta: Annotated[float, typer.Option(help="Infections a day by one case.")] = 0.245,
    gamma: Annotated[float, typer.Option(help="The share who recover each day.")] = 0.09,
    alpha: Annotated[
        float, typer.Option(help="The share of a city's infected on each flight.")
    ] = 1e-4,
    days: Days = 600,
    distancing: Annotated[
        list[float],
        typer.Option(metavar="PERCENT", help="A cut in beta. Repeat it for more scenarios."),
    ] = [0, 15, 30, 45],  # noqa: B006
    non_negative: Annotated[
        bool, typer.Option("--non-negative", help="Use the variant that cannot go below zero.")
    ] = False,
    no_report: NoReport = False,
    encoding: Encoding = None,
    decimal: DecimalMark = None,
    sheet: Sheets = None,
) -> None:
    """Spread an epidemic over your own cities and routes."""
    from epibook.your_data.network import run

    job = partial(
        run,
        cities,
        routes,
        beta=beta,
        gamma=gamma,
        alpha=alpha,
        days=days,
        distancing=distancing,
        non_negative=non_negative,
        reading=Reading(encoding, decimal, None, sheet or []),
    )
    _carry_out("network", job, [cities, routes], out, no_report)


def _carry_out(
    command: str,
    job: Callable[[], "Result"],
    inputs: Sequence[Path | None],
    out: Path,
    no_report: bool,
) -> None:
    from epibook.your_data.delivery import deliver

    result, written = deliver(command, job, list(filter(None, inputs)), out, not no_report)
    if isinstance(sys.stdout, io.TextIOWrapper):  # an old console may lack a name's letters
        sys.stdout.reconfigure(errors="backslashreplace")
    typer.echo("Made-up example data. " * result.is_made_up + result.answer)
    for note in result.changed:
        typer.echo(f"Note: {note}")
    for warning in result.warnings:
        typer.echo(f"Warning: {warning}", err=True)
    typer.echo(f"Wrote {', '.join(written)} in {out}.")
