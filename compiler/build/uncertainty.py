"""Settling ranges, distributions and joint groups: from what was written to numbers that can be drawn."""

import math
from collections.abc import Collection, Mapping
from dataclasses import replace

from ...dsl.diagnostics import Findings, ModelError, refusal, suggest
from ...dsl.source import Span
from ..distributions.fit import FORMS, Impossible, accepts, fit, usage
from ..expr import parameters_in, walk
from ..graph import Dist, Formula, Graph, Joint, Parameter
from ..lower import Lowering
from ..marginals import Beta, Bootstrap, Draws, Marginal, Normal
from .covariance import whole_matrix
from .values import constant

_SUM_TOLERANCE = 1e-9


def settle_uncertainty(graph: Graph, findings: Findings, settings: Mapping[str, Formula] | None = None) -> Graph:
    """`settings` are those of a scenario and `--set`, which ranges and distributions follow where they name them."""
    settler = _Settler(graph, settings or {})
    joints = dict(graph.joints)
    for name, parameter in graph.parameters.items():
        for settle in (settler.range, settler.dist) if parameter.base is not None else ():
            try:
                settle(name)
            except ModelError as error:
                findings.extend(error.diagnostics)
    for name, joint in graph.joints.items():
        try:
            joints[name] = settler.joint(joint)
        except ModelError as error:
            findings.extend(error.diagnostics)
    return replace(graph, parameters=settler.parameters, joints=joints)


class _Settler:
    def __init__(self, graph: Graph, settings: Mapping[str, Formula]) -> None:
        self.graph, self.settings, self.parameters = graph, settings, dict(graph.parameters)
        self.drawn = {name for name, parameter in graph.parameters.items() if parameter.dist}
        self.drawn |= {name for joint in graph.joints.values() for name in joint.parameters}
        options = (*graph.strategies.values(), *graph.subgroups.values())
        self.by_variant = {name for option in options for name in option.set}

    def _lowering(self, own: Collection[str], free: frozenset[str] = frozenset()) -> Lowering:
        """Strategies play no part, and a parameter's own name stands for its value in the file."""
        lowering = Lowering(self.graph, free=free)
        lowering.layers = [{name: formula for name, formula in self.settings.items() if name not in own}]
        return lowering

    def _number(self, formula: Formula, what: str, own: Collection[str], *, fixed: bool = True) -> float:
        """With `fixed`, it may not follow anything else that is drawn."""
        findings, lowering = Findings(), self._lowering(own)
        value = constant(lowering, formula, what, findings)
        if value is None:
            raise ModelError(findings.diagnostics)
        if formula.expr.op == "num":
            return value
        free = frozenset(self.by_variant | (self.drawn if fixed else set())).difference(own)
        for name in parameters_in([self._lowering(own, free).lower(formula)]):
            why = "differs by strategy or subgroup" if name in self.by_variant else "is itself drawn"
            help = "use numbers, this parameter's own name, or parameters that stay fixed"
            raise refusal("E132", f"{what} depends on `{name}`, which {why}", formula.span, help)
        if any(part.op == "var" and part.value != "cycle_length" for part in walk([formula.expr])):
            help = "one value serves all strategies and subgroups; give each its own parameter"
            raise refusal("E132", f"{what} depends on the time, the strategy or the subgroup", formula.span, help)
        return value

    def _give(self, name: str, marginal: Marginal | None) -> None:
        self.parameters[name] = replace(self.parameters[name], marginal=marginal)

    def range(self, name: str) -> None:
        if ends := self.parameters[name].ends:
            low, high = (self._number(end, f"the range of `{name}`", [name], fixed=False) for end in ends)
            if low > high:
                raise refusal("E116", f"the range of `{name}` runs backwards", ends[0].span, "write [low, high]")
            self.parameters[name] = replace(self.parameters[name], range=(low, high))

    def dist(self, name: str) -> None:
        parameter = self.parameters[name]
        if parameter.dist:
            self._give(name, self._bootstrap(parameter.dist) or self._fitted(parameter, parameter.dist))

    def _fitted(self, parameter: Parameter, dist: Dist) -> Marginal | None:
        if dist.name not in FORMS:
            help = suggest(dist.name, [*FORMS, "bootstrap"])
            if dist.name in ("dirichlet", "mvnormal", "draws"):
                help = "parameters that are drawn together go under [joint.NAME]"
            raise refusal("E130", f"there is no distribution `{dist.name}`", dist.span, help)
        interval = dist.keywords.get("ci")
        paired = interval is None or (interval.expr.op == "list" and len(interval.expr.args) == 2)
        if dist.args or not paired or not accepts(dist.name, list(dist.keywords)):
            fault = "needs its arguments by name" if dist.args else "can't take these arguments"
            help = f"write {usage(dist.name)}"
            if dist.name == "gamma" and "alpha" in dist.keywords:
                help += "; alpha is the shape, Excel's beta is the scale, and TreeAge's lambda is the rate"
            raise refusal("E130", f"`{dist.name}` {fault}", dist.span, help)
        what, own = f"the distribution of `{parameter.name}`", [parameter.name]
        given = {key: self._number(formula, what, own) for key, formula in dist.keywords.items() if key != "ci"}
        ends = [self._number(replace(interval, expr=end), what, own) for end in interval.expr.args] if interval else []
        assert parameter.base is not None
        try:
            return fit(dist.name, given, ends, parameter.base)
        except Impossible as fault:
            span = dist.keywords[fault.argument].span if fault.argument in dist.keywords else dist.span
            raise refusal("E131", f"`{parameter.name}`: {fault.message}", span, fault.help) from None

    def _bootstrap(self, dist: Dist) -> Marginal | None:
        if dist.name != "bootstrap":
            return None
        if any(arg.expr.broken for arg in dist.args):
            raise ModelError([])
        if dist.keywords or [arg.expr.op for arg in dist.args] != ["column"]:
            raise refusal("E130", "`bootstrap` takes one column of a table", dist.span, "write bootstrap(table.column)")
        table, column = dist.args[0].expr.value
        return Bootstrap(*self._column(table, column, dist.span))

    def _column(self, name: str, column: int, span: Span) -> tuple[str, tuple[float, ...]]:
        table = self.graph.tables[name]
        values = [float(table.number(row, column)) for row in range(len(table.data.rows))]
        if len(values) < 2:
            raise refusal("E136", f"table `{name}` has one row, so nothing would vary", span, "give it two or more")
        return f"{name}.{table.data.columns[column]}", tuple(values)

    def joint(self, joint: Joint) -> Joint:
        for member in (self.parameters[name] for name in joint.parameters if joint.kind != "column"):
            self._check_member(joint, member)
        if joint.kind == "draws":
            for name, column in zip(joint.parameters, joint.columns, strict=True):
                self._give(name, Draws(*self._column(joint.table, column, joint.span)))
            return joint
        what = f"the group `{joint.name}`"
        rows = [[self._number(cell, what, joint.parameters) for cell in row] for row in joint.written]
        if joint.kind == "dirichlet":
            return self._dirichlet(joint, rows[0])
        if joint.kind == "column":
            if rows and not 0 <= rows[0][0] <= 1:
                message = f"the correlation within a column is {rows[0][0]:.6g}"
                raise refusal("E135", message, joint.written[0][0].span, "it must be from 0 to 1")
            return replace(joint, correlation=rows[0][0] if rows else 0.0)
        matrix = whole_matrix(joint, rows)
        for i, name in enumerate(joint.parameters if joint.kind == "regression" else ()):
            self._give(name, Normal(self.parameters[name].base or 0.0, math.sqrt(matrix[i, i])))
        return replace(joint, matrix=tuple(map(tuple, matrix.tolist())))

    def _check_member(self, joint: Joint, member: Parameter) -> None:
        if member.formula.expr.broken:
            raise ModelError([])
        if member.base is None:
            message = f"`{member.name}` is not a plain number, so it can't be drawn in `{joint.name}`"
            raise refusal("E133", message, member.formula.span, "give it a number as its value")
        if joint.kind == "correlated" and (not member.dist or member.dist.name == "bootstrap"):
            message = f"`{member.name}` is correlated in `{joint.name}`, so it needs a distribution of its own"
            raise refusal("E133", message, member.span, 'give it one such as dist = "lognormal(sd=0.02)"')
        if joint.kind != "correlated" and member.dist:
            message = f"`{member.name}` gets its distribution from the group `{joint.name}`"
            raise refusal("E133", message, member.dist.span, "remove its own `dist`")

    def _dirichlet(self, joint: Joint, counts: list[float]) -> Joint:
        shares = [self.parameters[name].base or 0.0 for name in joint.parameters]
        if abs(sum(shares) - 1) > _SUM_TOLERANCE or min(shares) < -_SUM_TOLERANCE:
            named = sum(
                x for x, name in zip(shares, joint.parameters, strict=True) if not self.parameters[name].implied
            )
            message = f"the values of `{joint.name}` must be shares that sum to one, and they sum to {named:.10g}"
            help = 'write them as fractions, such as "35 / 200", or add `rest = ` with the count of all that is left'
            raise refusal("E134", message, joint.span, help)
        for name, share, count, written in zip(joint.parameters, shares, counts, joint.written[0], strict=True):
            if count < 0 or (count == 0 and share > _SUM_TOLERANCE):
                help = "a count must be above 0, or 0 for a share that is always 0"
                raise refusal("E134", f"the count of `{name}` is {count:.6g}", written.span, help)
            self._give(name, Beta(count, sum(counts) - count) if 0 < count < sum(counts) else None)
        return replace(joint, counts=tuple(counts))
