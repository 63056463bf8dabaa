"""The kernel as a module's source."""

import ast
import inspect
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from types import ModuleType

import jinja2

from .. import primitives
from ..conditions import Analysed
from ..expr import CYCLE, DRAW, Expr, walk
from . import tally, tunnel
from .emit import PassWriter
from .names import Names, comment
from .plan import Output, Pass, plan_passes
from .printer import number
from .schedule import Schedule

_CHEAP = ("add", "sub", "mul", "neg", "if", "period")
_SHARED_ROWS = 1_000  # arrays of one block that may be kept for later passes
_BLOCK_VALUES = 4_000_000  # people in one block, which bounds memory


@dataclass(frozen=True)
class Kernel:
    """`source` defines `simulate`, which is best called on `block` draws at a time."""

    source: str
    block: int


def generate(
    variants: Sequence[Analysed], outputs: Sequence[Output], *, every_state: bool, standalone: bool = False
) -> Kernel:
    """A `standalone` module carries its own helpers and an `evaluate` for people to call."""
    graph = variants[0].variant.graph
    passes = plan_passes(variants, outputs, every_state=every_state)
    cycles = max(one.cycles for one in passes)
    names = Names()
    variables = {name: names.new(name) for name in graph.states}
    known_as = {
        value: name for analysed in reversed(variants) for value, name in analysed.variant.lowering.names.items()
    }
    schedule = Schedule(names, known_as, cycles)
    spares: dict[str, str] = {}
    writers = [PassWriter(one, variables, schedule, spares, traced=every_state) for one in passes]
    schedule.shared = _worth_sharing(writers, cycles)
    cohorts = {index: analysed.variant.cohort for index, analysed in enumerate(variants)}
    bodies = [(_title(writer.one, variants), writer.write(cohorts)) for writer in writers]
    shares = [analysed.variant.weight for analysed in variants[:: len(graph.strategies)]]
    weights = [schedule.in_block(share) for share in shares if share]
    block = _block(passes)
    free = variants[0].variant.lowering.free
    source = _template().render(
        title=comment(graph.title or graph.source.name),
        scenario=comment(variants[0].variant.scenario or ""),
        standalone=standalone,
        runtime=[_body(module) for module in (primitives, tally, tunnel)] if standalone else [],
        base={
            name: number(item.base) for name, item in graph.parameters.items() if name in free and item.base is not None
        },
        strategies=list(graph.strategies),
        subgroups=list(graph.subgroups),
        states=list(graph.states),
        outcomes={name: graph.parts_of(name) for name in graph.outcomes} if standalone else {},
        cycles=cycles,
        block=block,
        module=schedule.module,
        parameters=schedule.parameters,
        passes=bodies,
        ending=schedule.block,
        weights=weights,
    )
    return Kernel(source, block)


@cache
def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__, "templates"),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters["literal"] = ascii
    return environment.get_template("kernel.py.jinja")


def _body(module: ModuleType) -> str:
    """A module's source after its imports."""
    source = inspect.getsource(module)
    imports = [part for part in ast.parse(source).body if isinstance(part, ast.Import | ast.ImportFrom)]
    return "\n".join(source.splitlines()[imports[-1].end_lineno :]).strip()


def _title(one: Pass, variants: Sequence[Analysed]) -> str:
    members = [variants[index].variant for index in one.variants]
    return comment(", ".join(v.strategy + (f" in {v.subgroup}" if v.subgroup else "") for v in members))


def _worth_sharing(writers: Sequence[PassWriter], cycles: int) -> set[Expr]:
    """Costly values that vary by cycle and draw, and that several passes need."""
    users = Counter(part for writer in writers for part in walk(writer.loop_values) if part.varies == CYCLE | DRAW)
    shared: set[Expr] = set()
    inlined: dict[Expr, int] = {}
    for part, passes in users.items():
        inlined[part] = 1 + sum(inlined.get(arg, 0) for arg in part.args if arg not in shared)
        affordable = (len(shared) + 1) * cycles <= _SHARED_ROWS and inlined[part] <= 12
        if passes > 1 and part.op not in _CHEAP and affordable:
            shared.add(part)
    return shared


def _block(passes: Sequence[Pass]) -> int:
    """Enough draws to hide Python's cost for each operation, and few enough to stay in the cache."""
    longest = max((positions for one in passes for positions in one.positions.values()), default=1)
    rows = max(max(sum(one.positions.values()) for one in passes), 1)
    fitting = 16_384 if rows <= 8 else 8_192 if longest <= 20 and rows <= 100 else 4_096
    # Not a power of two, so that a tunnel's rows don't compete for the same cache lines.
    return min(fitting, _BLOCK_VALUES // rows) // 128 * 128 + 64
