"""From the arguments that an author wrote to a distribution."""

import math
from collections.abc import Callable, Mapping, Sequence

from ..marginals import Beta, Gamma, Lognormal, Marginal, Normal, Triangular, Uniform
from . import central

Z95 = 1.959963984540054
_MISS = 0.25  # how far a fitted interval may lie from the stated one, as a share of its width

# The ways to write each family. An argument with `?` may be left out, and is then the parameter's value.
_BY_SPREAD = ("mean? sd", "mean? se", "mean? ci")
FORMS = {
    "beta": ("a b", "events n", *_BY_SPREAD),
    "gamma": ("shape rate", "shape scale", *_BY_SPREAD),
    "lognormal": ("meanlog sdlog", "median sdlog", "median ci", *_BY_SPREAD),
    "normal": _BY_SPREAD,
    "uniform": ("low high", *_BY_SPREAD),
    "triangular": ("low mode? high", *_BY_SPREAD),
}


class Impossible(Exception):
    """No distribution has these arguments. `argument` is the one to point at."""

    def __init__(self, argument: str, message: str, help: str = "") -> None:
        self.argument, self.message, self.help = argument, message, help


def accepts(family: str, given: Sequence[str]) -> bool:
    forms = [form.split() for form in FORMS[family]]
    return any({w for w in form if "?" not in w} <= set(given) <= {w.rstrip("?") for w in form} for form in forms)


def usage(family: str) -> str:
    own = [form for form in FORMS[family] if form not in _BY_SPREAD] + ["sd", "ci"]
    spelt = [", ".join(f"{word.rstrip('?')}=" for word in form.split()) for form in own]
    return " or ".join(f"{family}({form.replace('ci=', 'ci=[low, high]')})" for form in spelt)


def fit(family: str, given: Mapping[str, float], interval: Sequence[float], value: float) -> Marginal | None:
    """`interval` is `ci`, if that was given. None stands for no spread at all about `value`."""
    try:
        found = _fit(family, given, interval, value)
        if found is None or (all(map(math.isfinite, found.moments)) and found.sd > 0):
            return found
    except ArithmeticError:
        pass
    raise Impossible("", f"this {family} is too wide or too narrow to compute", "check its arguments and their units")


def _fit(family: str, given: Mapping[str, float], interval: Sequence[float], value: float) -> Marginal | None:
    spread = next((name for name in ("sd", "se") if name in given), "ci" if interval else "")
    if not spread:
        return _by_own_arguments(family, given, value)
    where = "median" if "median" in given else "mean"
    centre = given.get(where, value)
    if interval and interval[0] > interval[1]:
        raise Impossible("ci", "the interval runs backwards", "write [low, high]")
    if not interval and given[spread] < 0:
        raise Impossible(spread, f"`{spread}` is {given[spread]:.6g}", "it must be 0 or more")
    if centre == value and (interval[0] == interval[1] == value if interval else given[spread] == 0):
        return None
    if (family in ("beta", "gamma", "lognormal") and centre <= 0) or (family == "beta" and centre >= 1):
        limit = "between 0 and 1" if family == "beta" else "above 0"
        help = "for a decrement, give its size a distribution and subtract it" if centre < 0 else "give another `mean=`"
        raise Impossible(where, f"the {where} of a {family} must be {limit}, and this one is {centre:.6g}", help)
    if interval:
        return _by_interval(family, where, centre, *interval)
    sd = _positive(given, spread)
    if family == "beta" and sd**2 >= centre * (1 - centre):
        limit = f"{math.sqrt(centre * (1 - centre)):.6g}"
        message = f"a beta with mean {centre:.6g} must have an sd below {limit}, and this one is {sd:.6g}"
        raise Impossible(spread, message, "give the standard error of the mean, not the spread between people")
    return _by_moments(family, centre, sd)


def _positive(given: Mapping[str, float], name: str) -> float:
    if given[name] <= 0:
        raise Impossible(name, f"`{name}` is {given[name]:.6g}", "it must be above 0")
    return given[name]


def _by_own_arguments(family: str, given: Mapping[str, float], value: float) -> Marginal:
    if "events" in given:
        if _positive(given, "events") >= given["n"]:
            raise Impossible(
                "events", f"`events` must be below `n`, which is {given['n']:.6g}", "or write beta(a=, b=)"
            )
        return Beta(given["events"], given["n"] - given["events"])
    if family == "beta":
        return Beta(_positive(given, "a"), _positive(given, "b"))
    if family == "gamma":
        scale = 1 / _positive(given, "rate") if "rate" in given else _positive(given, "scale")
        return Gamma(_positive(given, "shape"), scale)
    if family == "lognormal":
        meanlog = math.log(_positive(given, "median")) if "median" in given else given["meanlog"]
        return Lognormal(meanlog, _positive(given, "sdlog"))
    low, mode, high = given["low"], given.get("mode", value), given["high"]
    if low >= high:
        raise Impossible("low", f"`low` is {low:.6g} and `high` is {high:.6g}", "`low` must be below `high`")
    if family == "uniform":
        return Uniform(low, high)
    if not low <= mode <= high:
        raise Impossible("mode", f"the mode is {mode:.6g}", f"it must be from {low:.6g} to {high:.6g}")
    return Triangular(low, mode, high)


def _by_moments(family: str, mean: float, sd: float) -> Marginal:
    match family:
        case "beta":
            size = mean * (1 - mean) / sd**2 - 1
            return Beta(mean * size, (1 - mean) * size)
        case "gamma":
            return Gamma((mean / sd) ** 2, sd**2 / mean)
        case "lognormal":
            variance = math.log1p((sd / mean) ** 2)
            return Lognormal(math.log(mean) - variance / 2, math.sqrt(variance))
        case "uniform":
            return Uniform(mean - sd * math.sqrt(3), mean + sd * math.sqrt(3))
        case "triangular":
            return Triangular(mean - sd * math.sqrt(6), mean, mean + sd * math.sqrt(6))
    return Normal(mean, sd)


def _by_interval(family: str, where: str, centre: float, low: float, high: float) -> Marginal:
    """The centre is kept, and the central 95% is as wide as the interval: for a lognormal, on the log scale."""
    if not low < centre < high:
        raise Impossible("ci", f"the {where}, {centre:.6g}, is not inside the interval", "check both, and their units")
    if (
        (family in ("beta", "gamma") and low < 0)
        or (family == "beta" and high > 1)
        or (family == "lognormal" and low <= 0)
    ):
        limit = {"beta": "from 0 to 1", "gamma": "0 or more"}.get(family, "above 0")
        raise Impossible("ci", f"the values of a {family} are {limit}", "correct the interval, or use another family")
    scale: Callable[[float], float] = float
    found: Marginal
    if family == "lognormal":
        scale, sdlog = math.log, math.log(high / low) / (2 * Z95)
        found = Lognormal(math.log(centre) - (sdlog**2 / 2 if where == "mean" else 0), sdlog)
    else:
        found = _by_moments(family, centre, _sd_for_width(family, centre, high - low))
    ends = central(found, 0.95)
    miss = max(abs(scale(end) - scale(stated)) for end, stated in zip(ends, (low, high), strict=True))
    if miss > _MISS * (scale(high) - scale(low)):
        message = f"a {family} with {where} {centre:.6g} can't have this interval; as wide, it runs from"
        help = "if the value is a ratio's estimate, write it as `median=`" if family == "lognormal" else ""
        raise Impossible("ci", f"{message} {ends[0]:.4g} to {ends[1]:.4g}", help or "use another family, or give `sd=`")
    return found


def _sd_for_width(family: str, mean: float, width: float) -> float:
    """The least sd whose central 95% is so wide. Past some sd a beta's or a gamma's interval narrows again."""

    def width_at(sd: float) -> float:
        low, high = central(_by_moments(family, mean, sd), 0.95)
        return high - low

    most = math.sqrt(mean * (1 - mean)) * 0.999 if family == "beta" else 100 * width
    low = high = width / 10
    widest = 0.0
    while (widest := max(widest, width_at(min(high, most)))) < width:
        if high >= most:
            message = f"the 95% interval of a {family} with mean {mean:.6g} is at most about {widest:.3g} wide"
            raise Impossible("ci", message, "check the interval, or use another family")
        low, high = high, min(high * 1.1, most)
    for _ in range(50):
        middle = (low + high) / 2
        low, high = (middle, high) if width_at(middle) < width else (low, middle)
    return high
