"""`[[checks]]`: the published figures that a model should give."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, fields

from ...dsl import effort, syntax
from ...dsl.diagnostics import ModelError, listed, refusal, suggest
from ...dsl.expressions import parse_expression
from ...dsl.located import Text
from ...dsl.schema.checks import Cells, Check, Keyed
from ...dsl.source import Span
from ..case import Case
from ..expr import Expr, walk
from ..graph import Formula, Graph
from .families import Bindings, fill
from .inputs import build_settings
from .measures import RESULTS, MeasureResolver
from .resolve import Resolver
from .standpoints import CHOICES, CLOCKS, SETTINGS, Change, Reader, Standpoint
from .tolerances import Tolerance, allowance, decimals_of

_WINDOW = re.compile(r"\s*([0-9]{1,9}(?:\.[0-9]+)?)\s*-\s*([0-9]{1,9}(?:\.[0-9]+)?)\s*")

Keys = tuple[tuple[str, Text], ...]  # each axis of `by`, with one of its keys


@dataclass(frozen=True)
class PublishedFigure:
    """One cell of a check. It has a `tolerance` or a `reason`, never both. `members` are its keys that are sets'."""

    source: str
    label: str
    measure: Formula
    standpoint: Standpoint
    members: Bindings
    set: Mapping[str, Formula]
    printed: Formula
    published: float
    decimals: int | None  # as printed, if the figure is a plain number
    tolerance: Tolerance | None
    reason: str | None
    draws: int
    seed: int


def build_published(graph: Graph, resolver: Resolver) -> list[PublishedFigure]:
    own = {field.name: getattr(resolver, field.name) for field in fields(resolver)}
    builder = _Builder(graph, MeasureResolver(**own, reader=Reader(graph)))
    return [figure for check in graph.document.checks for figure in builder.figures(check)]


class _Builder:
    def __init__(self, graph: Graph, resolver: MeasureResolver) -> None:
        self.graph, self.resolver, self.findings = graph, resolver, resolver.findings
        self._sound = not self.findings.errors  # the horizon of a broken graph can't be worked out
        self._horizons: dict[str | None, Mapping[str | None, int]] = {}
        self._measures: dict[tuple[Span, tuple[tuple[str, str], ...]], Formula] = {}

    def figures(self, check: Check) -> Iterator[PublishedFigure]:
        try:
            self._check_shape(check)
            rows = list(self._rows(check, check.published, ()))
        except ModelError as error:
            self.findings.extend(error.diagnostics)
            return
        for keys, cells in rows:
            try:
                yield from self._row(check, keys, cells)
            except ModelError as error:
                self.findings.extend(error.diagnostics)

    def _check_shape(self, check: Check) -> None:
        if not check.source.strip():
            raise refusal("E140", "this check has no source", check.span, 'say where it is printed: source = "Table 2"')
        if not check.measure:
            raise refusal("E140", "this check measures nothing", check.value_span("measure"), "name an outcome")
        if check.tolerance is not None and len(check.tolerance) not in (1, len(check.measure)):
            message = f"there are {len(check.measure)} measures, but {len(check.tolerance)} tolerances"
            raise refusal("E140", message, check.value_span("tolerance"), "give one for all, or one for each")
        taken = [CLOCKS.get(key, key) for key in SETTINGS if check.has(key)]
        for axis in check.by:
            if axis not in SETTINGS and axis not in self.graph.sets:
                help = suggest(axis, [*SETTINGS, *self.graph.sets])
                raise refusal("E140", f"figures can't be listed by `{axis}`", axis.span, help)
            taken.append(CLOCKS.get(axis, axis))
        for key in taken:
            if taken.count(key) > 1:
                raise refusal("E140", f"this check gives its {key} twice", check.span, "keep one")

    def _rows(self, check: Check, published: Keyed | Cells, keys: Keys) -> Iterator[tuple[Keys, Cells]]:
        left = check.by[len(keys) :]
        if isinstance(published, Cells):
            if left:
                help = f"write {{ key = figure }}, with a key for each {left[0]}"
                raise refusal("E140", f"these figures are not listed by `{left[0]}`", published.span, help)
            yield keys, published
        elif not left or not published.entries:
            message = "`by` doesn't say what these keys are" if published.entries else "there are no figures here"
            help = 'write by = "strategy", say, or { value = figure } for a single figure'
            raise refusal("E140", message, next((key.span for key in published.entries), published.span), help)
        else:
            for key, inner in published.entries.items():
                yield from self._rows(check, inner, (*keys, (str(left[0]), key)))

    def _row(self, check: Check, keys: Keys, row: Cells) -> Iterator[PublishedFigure]:
        if len(row.cells) != len(check.measure):
            message = f"there are {len(check.measure)} measure(s), but {len(row.cells)} figure(s) here"
            raise refusal("E140", message, row.span, 'give one for each, with "-" for a blank')
        members = {axis: self._member(axis, key) for axis, key in keys if axis not in SETTINGS}
        changes = [self._keyed(axis, key, members) for axis, key in keys if axis in SETTINGS]
        changes += [self._given(key, getattr(check, key), members) for key in SETTINGS if check.has(key)]
        standpoint, settings = Standpoint().moved(*changes), build_settings(check.set, members, self._plain)
        for i, ((name, written), cell) in enumerate(zip(check.measure.items(), row.cells, strict=True)):
            measure = self._measure(written, members)
            if cell is None or measure.expr.broken:
                continue
            self._check_needs(measure.expr, standpoint, measure.span, horizon=self._sound and not settings)
            printed = self._plain.formula(cell.value, members)
            published = self.resolver.reader.number(printed.expr, printed.span)
            tolerance, reason = allowance(check, cell, i, published)
            own = name if name.span != check.value_span("measure") or not check.label else ""
            label = fill(": ".join(filter(None, [check.label, own])), members)
            yield PublishedFigure(
                check.source, label, measure, standpoint, members, settings, printed, published,
                decimals_of(cell.value), tolerance, reason, check.draws, check.seed,
            )  # fmt: skip

    @property
    def _plain(self) -> Resolver:
        """For what can't use results."""
        return Resolver(**{field.name: getattr(self.resolver, field.name) for field in fields(Resolver)})

    def _measure(self, written: syntax.Node, members: Bindings) -> Formula:
        key = written.span, tuple(members.items())
        if key not in self._measures:
            self._measures[key] = self.resolver.formula(written, members)
        return self._measures[key]

    def _member(self, axis: str, key: Text) -> str:
        if key not in self.graph.sets[axis]:
            raise refusal("E113", f"`{key}` is not a member of `{axis}`", key.span, suggest(key, self.graph.sets[axis]))
        return next(member for member in self.graph.sets[axis] if member == key)

    def _keyed(self, axis: str, key: Text, members: Bindings) -> Change:
        if axis != "window":
            return self._given(axis, key if axis in CHOICES else parse_expression(key, self.findings), members)
        if not (found := _WINDOW.fullmatch(key)):
            raise refusal("E143", f"`{key}` is not a window", key.span, 'write its years since the start, as in "0-20"')
        return self.resolver.reader.change(axis, (float(found[1]), float(found[2])), key.span)

    def _given(self, key: str, written: Text | syntax.Node, members: Bindings) -> Change:
        if isinstance(written, syntax.Node):
            return self.resolver.change(key, written, members)
        names = [member.name for member in self.resolver.sets.expand(written, members)]
        if len(names) > 1:
            raise refusal("E140", f"`{written}` is more than one {key}", written.span, "list its set in `by`")
        if not names:
            raise ModelError([])
        return self.resolver.reader.change(key, names[0], written.span)

    def _check_needs(self, measure: Expr, standpoint: Standpoint, span: Span, *, horizon: bool) -> None:
        """Each result must have all that it depends on settled, and lie within the run."""
        waiting, seen = [(measure, standpoint, False)], set()
        while waiting:
            value, where, batched = task = waiting.pop()
            if task in seen:
                continue
            seen.add(task)
            for part in walk([value], lambda part: part.op not in RESULTS):
                effort.spend(5)
                if part.op == "at":
                    waiting.append((part.args[0], where.moved(*part.value), batched))
                elif part.op in ("statistic", "threshold"):
                    self._check_batch(part, span, batched=batched)
                    waiting.append((part.args[0], where, True))
                elif part.op in RESULTS:
                    self._check_result(part, where, span, horizon=horizon)

    def _check_batch(self, part: Expr, span: Span, *, batched: bool) -> None:
        if batched:
            raise refusal("E141", "a statistic or a threshold can't hold another", span, "take them side by side")
        if part.op == "statistic" and self._sound and not any(p.marginal for p in self.graph.parameters.values()):
            raise refusal("E141", "no parameter has a distribution to draw from", span, "give parameters a `dist`")

    def _check_result(self, part: Expr, where: Standpoint, span: Span, *, horizon: bool) -> None:
        graph = self.graph
        if where.strategy is None and len(graph.strategies) > 1:
            help = f"give `strategy` as one of {listed(graph.strategies)}, or list it in `by`"
            raise refusal("E142", "this depends on the strategy, but none is named", span, help)
        if where.subgroup is None and graph.subgroups and not graph.pooling:
            help = f"give `subgroup` as one of {listed(graph.subgroups)}, or list it in `by`"
            raise refusal("E142", "the subgroups have no weights to pool them by", span, help)
        if part.op == "occupancy" and where.cycle is None:
            raise refusal("E142", "this depends on the time, but none is named", span, "give `time` or `cycle`")
        if part.op == "outcome" and where.cycle is not None:
            help = "give a `window`, or move the time into the function that needs it, as in survival(time=5)"
            raise refusal("E143", f"`{part.value}` is a total, so it has no value at one time", span, help)
        if horizon:
            check_within_run(part, where, self._horizon(where.scenario), graph, span)

    def _horizon(self, scenario: str | None) -> Mapping[str | None, int]:
        if scenario not in self._horizons:
            self._horizons[scenario] = Case(self.graph, scenario).cycles
        return self._horizons[scenario]


def check_within_run(part: Expr, where: Standpoint, cycles: Mapping[str | None, int], graph: Graph, span: Span) -> None:
    """Pooled occupancy ends with the shortest subgroup's run, and a pooled window with the longest."""
    runs = [cycles[where.subgroup]] if where.subgroup else list(cycles.values())
    if part.op == "occupancy":
        last, limit = where.cycle or 0, min(runs)
    else:
        last, limit = round(where.window[1] / graph.cycle_length) if where.window else 0, max(runs)
    if last > limit:
        length = float(graph.cycle_length)
        message = f"year {last * length:.10g} is after the end of the run"
        raise refusal("E143", message, span, f"the run ends in year {limit * length:.10g}")
