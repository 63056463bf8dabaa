"""The formula of each function, got by calling the compiler's own code on symbols."""

from inspect import Parameter

from ...compiler.expr import ZERO, Expr, node, num
from ...compiler.functions import FUNCTIONS, Frame, signature

_WORDS = {
    "rate_to_prob": "The probability of an event with a constant yearly rate.",
    "prob_to_rate": "The constant yearly rate that gives a probability over so many years.",
    "rescale_prob": "A probability over one length of time, moved to another at a constant rate.",
    "apply_hr": "A probability after a hazard ratio.",
    "apply_or": "A probability after an odds ratio.",
    "logit": "The log odds.",
    "expit": "The probability with these log odds.",
    "mlogit": "The first category’s share in a multinomial logit whose reference category has the score 0.",
    "competing": "One cycle’s probability of the first exit, when exits with these yearly rates compete.",
    "mod": "The remainder of a divided by b, with the sign of b.",
    "every": "1 in the cycles in which the cohort reaches the age from, from + years, from + 2 × years and so on, "
    "up to and including the age to if one is given. Otherwise 0.",
}
_RISK = "One cycle’s risk, from t years on, under {} survival curve."
_CURVES = {
    "exponential_risk": "an exponential",
    "weibull_ph_risk": "a Weibull (proportional hazards)",
    "weibull_aft_risk": "a Weibull (accelerated failure time)",
    "gompertz_risk": "a Gompertz",
    "loglogistic_risk": "a log-logistic",
    "lognormal_risk": "a log-normal",
    "survival_table_risk": "a tabulated",
}
_WORDS |= {name: _RISK.format(curve) for name, curve in _CURVES.items()}
_WORDS_ALONE = ("every", "mod")


def words_for(function: str) -> str:
    return _WORDS[function]


def pattern_of(call: Expr) -> Expr:
    """A call with a symbol for each argument. Texts and columns stay, since they choose the formula."""
    function, keywords = call.value
    names: list[str] = []
    for argument in signature(function).parameters.values():
        count = len(call.args) - len(keywords) - len(names)
        if argument.kind is Parameter.VAR_POSITIONAL:
            names += [f"{argument.name.removesuffix('s')}{i + 1}" for i in range(count)]
        elif count:
            names.append(argument.name)
    pairs = zip([*names, *keywords], call.args, strict=True)
    args = [arg if arg.op in ("text", "column") else node("symbol", value=name.rstrip("_")) for name, arg in pairs]
    return node("call", *args, value=call.value)


def formula_of(pattern: Expr) -> Expr | None:
    """What a pattern stands for, or None where words say it better."""
    function, keywords = pattern.value
    if function in _WORDS_ALONE:
        return None
    frame = Frame(
        node("var", value="cycle_length"),
        node("var", value="age"),
        lambda column, key: node("lookup", key, value=column.value),
    )
    plain = len(pattern.args) - len(keywords)
    formula = FUNCTIONS[function](
        frame, *pattern.args[:plain], **dict(zip(keywords, pattern.args[plain:], strict=True))
    )
    return None if formula.op == "fail" else _tidied(formula)


def _tidied(value: Expr) -> Expr:
    """A test that is a plain number says so, and a division by 1/12 becomes a product with 12."""
    args = [_tidied(arg) for arg in value.args]
    if value.op == "if" and args[0].op not in ("lt", "le", "eq"):
        args[0] = node("ne", args[0], ZERO)
    if value.op == "div" and args[1].op == "num" and 0 < args[1].value < 1:
        return node("mul", num(1 / args[1].value), args[0])
    return node(value.op, *args, value=value.value)
