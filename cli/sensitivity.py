"""`psa`, `voi`, `tornado`, `threshold`, `sweep` and `scenarios`."""

import re
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ..dsl.diagnostics import UsageError
from .analysing import Common, Subgroup, with_common
from .plotting import Plots, Requests, Strategy, Untitled, kinds_option
from .shared import (
    As,
    Comparator,
    Cost,
    Effect,
    Format,
    ModelName,
    Set,
    Wtp,
    open_model,
    show,
    tell,
)

if TYPE_CHECKING:
    from ..probabilistic import Drawn
    from ..result import Result

app = typer.Typer()
_TRIAL = 20  # draws

Draws = Annotated[int, typer.Option("--draws", metavar="N", help="How many sets of parameters to draw.")]
Seed = Annotated[int, typer.Option("--seed", metavar="S", help="The same seed gives the same draws.")]
Drop = Annotated[bool, typer.Option("--drop-invalid", help="Leave out draws that break a row, in place of stopping.")]
MaxWtp = Annotated[float | None, typer.Option("--max-wtp", help="Where the curves end. By default twice the wtp.")]
Subject = Annotated[
    str | None, typer.Option("--strategy", metavar="NAME", help="The strategy to set against the comparator.")
]
Measure = Annotated[
    str | None,
    typer.Option(
        "--measure",
        metavar="NAME",
        help="What to follow: incremental_net_benefit, net_benefit, icer, an OUTCOME, or incremental_OUTCOME.",
    ),
]
Parameters = Annotated[
    list[str] | None,
    typer.Option("--parameter", metavar="NAME", help="Only this parameter, family or joint group. May be repeated."),
]


def _show_drawn(result: "Drawn", format: Format) -> None:
    from ..render.sensitivity.words import drawn

    if format is not Format.table:
        tell("\n".join([drawn(result.simulation), *result.notes]))
    show(result, format)


def _show_noted(result: "Result", format: Format) -> None:
    """CSV has no room for what was left out or found invalid."""
    if format is Format.csv and (notes := result.sheets()[0].notes):
        tell("\n".join(notes))
    show(result, format)


@app.command()
@with_common
def psa(
    common: Common,
    model: ModelName,
    draws: Draws = 10_000,
    seed: Seed = 1,
    drop_invalid: Drop = False,
    save_draws: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write each draw and its results, as CSV.")
    ] = None,
    save_curves: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the acceptability curves, as CSV.")
    ] = None,
    max_wtp: MaxWtp = None,
    kind: Annotated[
        list[str] | None, kinds_option("acceptability, frontier, scatter, best, plane or histogram")
    ] = None,
    strategy: Strategy = None,
) -> None:
    """Probabilistic analysis: means, intervals, and how often each strategy is best."""
    from ..destination import check_destination

    plots = Requests(common.plot, kind, common.no_title, strategy=strategy)
    for wanted in filter(None, (save_draws, save_curves)):
        check_destination(wanted, ("csv",))
    with common.running(model) as (loaded, options):
        plots.foresee(lambda: loaded.psa(_TRIAL, drop_invalid=True, **common.terms))
        result = loaded.psa(draws, seed, drop_invalid=drop_invalid, max_wtp=max_wtp, **options)
    plots.save(result)
    for path, save in ((save_curves, result.save_curves), (save_draws, result.save_draws)):
        if path:
            tell(f"Wrote {save(path)}")
    _show_drawn(result, common.format)


@app.command()
@with_common
def voi(
    common: Common,
    model: ModelName,
    draws: Draws = 10_000,
    seed: Seed = 1,
    parameter: Parameters = None,
    group: Annotated[
        list[str] | None, typer.Option(metavar="NAME=A,B", help="Value learning these together. May be repeated.")
    ] = None,
    population: Annotated[float | None, typer.Option(metavar="N", help="Multiply the values by this.")] = None,
    drop_invalid: Drop = False,
    max_wtp: MaxWtp = None,
    kind: Annotated[list[str] | None, kinds_option("evpi or evppi")] = None,
) -> None:
    """The expected value of perfect information: on everything, and on each parameter or group."""
    plots, groups = Requests(common.plot, kind, common.no_title), {}
    for written in group or ():
        name, _, members = written.rpartition("=")
        if (name := name.strip() or members) in groups:
            raise UsageError(f"two groups are called `{name}`")
        groups[name] = [member.strip() for member in re.split(r",(?![^\[]*\])", members)]
    with common.running(model) as (loaded, options):
        plots.foresee(lambda: loaded.voi(_TRIAL, parameters=[], drop_invalid=True, **common.terms))
        result = loaded.voi(
            draws,
            seed,
            parameters=parameter or None,
            groups=groups or None,
            population=population,
            drop_invalid=drop_invalid,
            max_wtp=max_wtp,
            **options,
        )
    plots.save(result)
    _show_drawn(result, common.format)


@app.command()
@with_common
def tornado(
    common: Common,
    model: ModelName,
    parameter: Parameters = None,
    measure: Measure = None,
    strategy: Subject = None,
    top: Annotated[int | None, typer.Option(metavar="N", help="How many bars to plot. By default 15.")] = None,
) -> None:
    """Move each parameter over its range, and show where the decision changes."""
    plots = Requests(common.plot, None, common.no_title, top=top)
    with common.running(model) as (loaded, options):
        result = loaded.tornado(parameter or None, measure=measure, strategy=strategy, **options)
    plots.save(result)
    _show_noted(result, common.format)


@app.command()
@with_common
def threshold(
    common: Common,
    model: ModelName,
    parameter: Annotated[str, typer.Argument(metavar="PARAMETER", help="The parameter to move.")],
    range: Annotated[
        tuple[float, float] | None, typer.Option(metavar="LOW HIGH", help="Where to search. By default its range.")
    ] = None,
    measure: Measure = None,
    target: Annotated[float | None, typer.Option(help="Find where the measure passes this value.")] = None,
    strategy: Subject = None,
) -> None:
    """Every value of a parameter at which the best strategy changes."""
    plots = Requests(common.plot, None, common.no_title)
    with common.running(model) as (loaded, options):
        result = loaded.threshold(parameter, range, measure=measure, target=target, strategy=strategy, **options)
    plots.save(result)
    _show_noted(result, common.format)


@app.command()
@with_common
def sweep(
    common: Common,
    model: ModelName,
    parameters: Annotated[
        list[str],
        typer.Argument(metavar="PARAMETER...", help="One or two of NAME, NAME=LOW:HIGH or NAME=VALUE,VALUE,..."),
    ],
    points: Annotated[int | None, typer.Option(metavar="N", help="Values along a range: 11, or 21 for two.")] = None,
    measure: Measure = None,
    strategy: Subject = None,
) -> None:
    """Results on a grid of one or two parameters, with the best strategy at each point."""
    from ..analysis.sensitivity.sweep import points_along

    plots, count = Requests(common.plot, None, common.no_title), points_along(len(parameters), points)
    asked = dict(_axis(written, count) for written in parameters)
    if len(asked) < len(parameters):
        raise UsageError("a sweep takes one parameter, or two different ones")
    with common.running(model) as (loaded, options):
        result = loaded.sweep(asked, points=points, measure=measure, strategy=strategy, **options)
    plots.save(result)
    _show_noted(result, common.format)


def _axis(written: str, count: int) -> tuple[str, list[float] | None]:
    from ..analysis.sensitivity.sweep import even

    name, given, values = (part.strip() for part in written.partition("="))
    try:
        if ":" in values:
            low, high = map(float, values.split(":"))
            return name, even(low, high, count)
        return name, [float(value) for value in values.split(",")] if given else None
    except ValueError:
        raise UsageError(f"`{written}` is neither NAME=LOW:HIGH nor NAME=VALUE,VALUE,... in plain numbers") from None


@app.command()
def scenarios(
    model: ModelName,
    scenario: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Only this scenario. May be repeated.")
    ] = None,
    plot: Plots = None,
    no_title: Untitled = False,
    set: Set = None,
    format: As = Format.table,
    wtp: Wtp = None,
    cost: Cost = None,
    effect: Effect = None,
    comparator: Comparator = None,
    subgroup: Subgroup = None,
) -> None:
    """The base case and every scenario, side by side."""
    plots = Requests(plot, None, no_title)
    result = open_model(model, None, set).compare_scenarios(
        scenario or None, wtp=wtp, cost=cost, effect=effect, comparator=comparator, subgroup=subgroup
    )
    plots.save(result)
    show(result, format)
