"""`diagram`."""

import sys
from pathlib import Path
from typing import Annotated, Any

import typer

from .shared import ModelName, Scenario, Set, open_model, tell

app = typer.Typer()


def _word(metavar: str, help: str) -> Any:
    return typer.Option(metavar=metavar, help=help, show_default=False)


def _switch(flags: str, help: str) -> Any:
    return typer.Option(flags, help=help, show_default=False)


@app.command(context_settings={"allow_extra_args": True})  # so that `--fold SET` can be told what to write
def diagram(
    context: typer.Context,
    model: ModelName,
    output: Annotated[
        list[Path] | None,
        typer.Option("-o", "--output", metavar="FILE", help="A .svg, .png, .pdf or .dot file. May be repeated."),
    ] = None,
    figure: Annotated[str | None, _word("NAME", "One of the model's named figures.")] = None,
    list_figures: Annotated[bool, typer.Option("--list", help="List the model's named figures.")] = False,
    pathway: Annotated[str | None, _word("NAME", "Draw a step, an event, a state's row or `start` as a tree.")] = None,
    around: Annotated[str | None, _word("STATE", "Only this state or family, and its neighbours.")] = None,
    strategy: Annotated[str | None, _word("NAME", "Only what this strategy can reach.")] = None,
    against: Annotated[str | None, _word("STRATEGY", "Highlight what differs from this strategy.")] = None,
    subgroup: Annotated[str | None, _word("NAME", "Only what this subgroup can reach.")] = None,
    events: Annotated[bool | None, _switch("--events/--no-events", "Draw events, or pass through them.")] = None,
    fold: Annotated[bool | None, _switch("--fold/--no-fold", "Draw each family as one node.")] = None,
    fold_over: Annotated[list[str] | None, _word("SET", "Fold only this index of families. May be repeated.")] = None,
    unroll: Annotated[bool | None, _switch("--unroll/--no-unroll", "Draw tunnels cycle by cycle.")] = None,
    labels: Annotated[str | None, _word("KIND", "On the arrows: none, text, expressions or numbers.")] = None,
    cycle: Annotated[int | None, _word("N", "Show the probabilities of this cycle.")] = None,
    age: Annotated[float | None, _word("YEARS", "Show the probabilities at this age.")] = None,
    state_cycle: Annotated[int | None, _word("N", "Cycles already spent in a tunnel, for those probabilities.")] = None,
    flows: Annotated[bool | None, _switch("--flows/--no-flows", "Show lifetime flows as arrow widths.")] = None,
    bundle: Annotated[bool | None, _switch("--bundle/--no-bundle", "Draw shared arrows once.")] = None,
    numbered: Annotated[bool | None, _switch("--numbered/--no-numbered", "Number the states.")] = None,
    shape: Annotated[str | None, _word("KIND", "Of states: rounded, box or oval.")] = None,
    theme: Annotated[str | None, _word("KIND", "colour or grey.")] = None,
    legend: Annotated[bool | None, _switch("--legend/--no-legend", "Explain the symbols.")] = None,
    layout: Annotated[str | None, _word("KIND", "grid or layered.")] = None,
    direction: Annotated[str | None, _word("WAY", "right or down.")] = None,
    dpi: Annotated[float, typer.Option(metavar="N", help="The resolution of a PNG.")] = 300,
    scenario: Scenario = None,
    set: Set = None,
) -> None:
    """Draw the model. Without -o, the SVG goes to standard output."""
    given = dict(locals())
    from ..compiler.build.figures import View
    from ..destination import check_destination
    from ..drawing import FORMATS
    from ..dsl.diagnostics import UsageError, printable
    from ..files import suffix_of, write_whole
    from ..render.diagram.scene import LEGIBLE

    if context.args and fold:
        word = model if Path(context.args[0]).exists() and not Path(model).exists() else context.args[0]
        raise UsageError(f"--fold takes no value; to fold over one set, write --fold-over {word}")
    if context.args:
        raise UsageError(f"`{context.args[0]}` is one argument too many; give one model, and a file after -o")
    for path in output or ():
        check_destination(path, FORMATS)
    formats = [suffix_of(path, FORMATS) for path in output or ()]
    loaded = open_model(model, scenario, set)
    if list_figures:
        for name, entry in loaded.graph.document.figures.items():
            print(printable(f"{name}  {entry.label}".rstrip()))
        return
    if not output and sys.stdout.isatty():
        raise UsageError("say where the figure goes, as in -o figure.svg")
    options = {key: value for key, value in given.items() if hasattr(View, key)}
    options["fold_over"] = [name.strip() for names in fold_over or () for name in names.split(",")] or None
    drawn = loaded.diagram(figure, **options)
    for path, content in zip(output or (), [drawn.render(format, dpi=dpi) for format in formats], strict=True):
        tell(f"Wrote {write_whole(path, content)}")
    if not output:
        sys.stdout.buffer.write(drawn.render("svg"))
    if drawn.type_size < LEGIBLE:
        ways = "--fold, --fold-over, --no-events, --around or fewer labels"
        tell(f"On A4 its smallest type is {drawn.type_size:.1f} pt. Try {ways}.")
