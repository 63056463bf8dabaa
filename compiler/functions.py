"""The functions that expressions may call. Each expands to plain arithmetic when a variant is lowered."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, partial

from .expr import ONE, Expr, apply, fail, num, total
from .logic import both


@dataclass(frozen=True)
class Frame:
    """What a function may know of the model that calls it."""

    cycle_length: Expr
    age: Expr
    look_up: Callable[[Expr, Expr], Expr]


FUNCTIONS: dict[str, Callable[..., Expr]] = {}
UNITS = {"year": Fraction(1), "month": Fraction(1, 12), "week": 7 / Fraction("365.25"), "day": 1 / Fraction("365.25")}
_YEARS = num(1)

exp, log = partial(apply, "exp"), partial(apply, "log")


def _function(body: Callable[..., Expr]) -> Callable[..., Expr]:
    FUNCTIONS[body.__name__.rstrip("_")] = body
    return body


@cache
def signature(name: str) -> inspect.Signature:
    """A function's arguments as authors see them, but with `from_` for `from`."""
    return inspect.Signature(list(inspect.signature(FUNCTIONS[name]).parameters.values())[1:])


def usage(name: str) -> str:
    """How a function is called, such as `rate_to_prob(rate, [years])`."""
    shown = []
    for argument in signature(name).parameters.values():
        word = argument.name.rstrip("_") + ("=" if argument.kind is argument.KEYWORD_ONLY else "")
        optional = argument.default is not argument.empty
        shown.append("..." if argument.kind is argument.VAR_POSITIONAL else f"[{word}]" if optional else word)
    return f"{name}({', '.join(shown)})"


def named_arguments(call: Expr) -> dict[str, Expr]:
    """The operands of a `call`, as far as they have names."""
    function, keywords = call.value
    plain = len(call.args) - len(keywords)
    named = zip(signature(function).parameters, call.args[:plain], strict=False)
    return dict(named) | dict(zip(keywords, call.args[plain:], strict=True))


def python_keyword(name: str) -> str:
    return "from_" if name == "from" else name


def _unary(op: str) -> Callable[[Frame, Expr], Expr]:
    return lambda frame, x: apply(op, x)


FUNCTIONS.update({op: _unary(op) for op in ("abs", "exp", "log", "sqrt", "floor", "ceil", "sin", "cos")})


@_function
def if_(frame: Frame, test: Expr, yes: Expr, no: Expr) -> Expr:
    return apply("if", test, yes, no)


@_function
def min_(frame: Frame, a: Expr, b: Expr, *others: Expr) -> Expr:
    return total([a, b, *others], partial(apply, "min"))


@_function
def max_(frame: Frame, a: Expr, b: Expr, *others: Expr) -> Expr:
    return total([a, b, *others], partial(apply, "max"))


@_function
def mod(frame: Frame, a: Expr, b: Expr) -> Expr:
    return apply("mod", a, b)


@_function
def logit(frame: Frame, p: Expr) -> Expr:
    return log(p / (1 - p))


@_function
def expit(frame: Frame, x: Expr) -> Expr:
    return 1 / (1 + exp(-x))


@_function
def mlogit(frame: Frame, score: Expr, *others: Expr) -> Expr:
    """One category's share in a multinomial logit. The reference category, with score 0, is not listed."""
    return exp(score) / (1 + _sum([exp(x) for x in (score, *others)]))


@_function
def rate_to_prob(frame: Frame, rate: Expr, years: Expr | None = None) -> Expr:
    return 1 - exp(-(rate * (years or frame.cycle_length)))


@_function
def prob_to_rate(frame: Frame, p: Expr, years: Expr) -> Expr:
    return -log(1 - p) / years


@_function
def rescale_prob(frame: Frame, p: Expr, from_years: Expr, to_years: Expr | None = None) -> Expr:
    return _survivors_to_the(p, (to_years or frame.cycle_length) / from_years)


@_function
def apply_hr(frame: Frame, p: Expr, hr: Expr) -> Expr:
    return _survivors_to_the(p, hr)


@_function
def apply_or(frame: Frame, p: Expr, odds_ratio: Expr) -> Expr:
    return p * odds_ratio / (1 - p + p * odds_ratio)


@_function
def competing(frame: Frame, rate: Expr, *others: Expr, years: Expr | None = None) -> Expr:
    """One cycle's probability of the exit with yearly `rate`, when exits with the other rates compete."""
    together = _sum([rate, *others])
    return apply("if", together, rate / together * rate_to_prob(frame, together, years), 0)


@_function
def every(frame: Frame, years: Expr, *, from_: Expr, to: Expr | None = None) -> Expr:
    """True in the cycles in which the cohort reaches `from`, `from + years` and so on, up to `to`."""
    due = from_ + years * apply("max", 0, apply("ceil", (frame.age - from_) / years))
    test = both(apply("lt", due, frame.age + frame.cycle_length), apply("le", due, to) if to else ONE)
    too_often = fail("E112", "the interval of `every` is shorter than a cycle", "lengthen it, or shorten the cycle")
    return apply("if", apply("lt", years, frame.cycle_length), too_often, test)


def _sum(terms: list[Expr]) -> Expr:
    """The same object in whatever order the terms come, so that the exits of one row share it."""
    return total(sorted(terms, key=repr))


def _survivors_to_the(p: Expr, exponent: Expr) -> Expr:
    if exponent.op == "num" and exponent.value % 2 == 0 and exponent.value:
        # An even power would turn p > 1 into a plausible probability.
        return 1 - exp(exponent * log(1 - p))
    return 1 - (1 - p) ** exponent


def _risk(frame: Frame, hazard: Callable[[Expr], Expr], t: Expr, unit: Expr, hr: Expr) -> Expr:
    """One cycle's risk from `t` years on, given the cumulative hazard in the curve's own unit of time."""
    length = UNITS.get(str(unit.value).removesuffix("s")) if unit.op == "text" else 1 if unit is _YEARS else None
    if length is None:
        return fail("E112", "`unit` is not a unit of time", "write 'years', 'months', 'weeks' or 'days'")
    return 1 - exp(-(hr * (hazard((t + frame.cycle_length) / length) - hazard(t / length))))


@_function
def exponential_risk(frame: Frame, *, rate: Expr, t: Expr | None = None, unit: Expr = _YEARS, hr: Expr = ONE) -> Expr:
    """S(t) = exp(-rate t)"""
    return _risk(frame, lambda x: rate * x, num(0), unit, hr)


@_function
def weibull_ph_risk(frame: Frame, *, shape: Expr, scale: Expr, t: Expr, unit: Expr = _YEARS, hr: Expr = ONE) -> Expr:
    """S(t) = exp(-scale t^shape)"""
    return _risk(frame, lambda x: scale * x**shape, t, unit, hr)


@_function
def weibull_aft_risk(frame: Frame, *, shape: Expr, scale: Expr, t: Expr, unit: Expr = _YEARS, hr: Expr = ONE) -> Expr:
    """S(t) = exp(-(t / scale)^shape)"""
    return _risk(frame, lambda x: (x / scale) ** shape, t, unit, hr)


@_function
def gompertz_risk(frame: Frame, *, shape: Expr, rate: Expr, t: Expr, unit: Expr = _YEARS, hr: Expr = ONE) -> Expr:
    """The hazard is rate exp(shape t)."""
    return _risk(frame, lambda x: rate * apply("if", shape, (exp(shape * x) - 1) / shape, x), t, unit, hr)


@_function
def loglogistic_risk(frame: Frame, *, shape: Expr, scale: Expr, t: Expr, unit: Expr = _YEARS, hr: Expr = ONE) -> Expr:
    """S(t) = 1 / (1 + (t / scale)^shape)"""
    return _risk(frame, lambda x: log(1 + (x / scale) ** shape), t, unit, hr)


@_function
def lognormal_risk(frame: Frame, *, meanlog: Expr, sdlog: Expr, t: Expr, unit: Expr = _YEARS, hr: Expr = ONE) -> Expr:
    """S(t) = 1 - Phi((log t - meanlog) / sdlog)"""
    return _risk(frame, lambda x: -log(apply("normal_cdf", (meanlog - log(x)) / sdlog)), t, unit, hr)


@_function
def survival_table_risk(frame: Frame, *, curve: Expr, t: Expr, unit: Expr = _YEARS, hr: Expr = ONE) -> Expr:
    """S(t) is a table's column, such as `km.survival`. Once it has reached zero, the risk is one."""
    if curve.op != "column":
        return fail("E112", "`curve` is not a table's column", "write it without a key, as in curve=km.survival")
    surviving: list[Expr] = []

    def hazard(x: Expr) -> Expr:
        surviving.append(frame.look_up(curve, x))
        return -log(surviving[-1])

    risk = _risk(frame, hazard, t, unit, hr)
    return apply("if", surviving[-1], risk, 1) if surviving else risk
