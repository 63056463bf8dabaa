"""Parameters, definitions, and the options that replace them."""

from collections.abc import Mapping
from typing import TypeVar

from ...dsl import syntax
from ...dsl.diagnostics import suggest
from ...dsl.located import Text
from ...dsl.schema import inputs as written
from ...dsl.schema.settings import Option as OptionEntry
from ..graph import Definition, Dist, Formula, Option, Parameter
from .families import Bindings
from .merge import Merged
from .resolve import TIME_NAMES, VARIANT_NAMES, Resolver

Entry = TypeVar("Entry", bound=OptionEntry)
# A gamma's alpha and beta are not here: its beta is a scale in Excel, and a rate in many papers.
_SYNONYMS = {("beta", "alpha"): "a", ("beta", "beta"): "b"}
_RESERVED = {*TIME_NAMES, *VARIANT_NAMES, "rest", "and", "or", "not", "in", "for", "if"}


def declare(resolver: Resolver, *groups: Mapping[str, Merged[written.Definition]]) -> None:
    """Make parameters and definitions known, refusing names that would be ambiguous."""
    for group in groups:
        for name, merged in group.items():
            member = merged.headers[0][1]
            family, indices = member.family, len(member.members)
            if not family.isidentifier():
                fault = "can't be written in an expression; use letters, digits and _"
            elif family in _RESERVED:
                fault = "has a meaning of its own in expressions"
            elif not indices and family in resolver.sets.members:
                fault = "is also the name of a set"
            elif name in resolver.values:
                fault = "is both a parameter and a definition"
            elif indices and resolver.families.setdefault(family, indices) != indices:
                fault = "has a different number of indices elsewhere"
            else:
                fault = ""
            if fault:
                resolver.findings.add("E111", f"`{family}` {fault}", merged.span, help="choose another name")
            if family not in _RESERVED:
                resolver.values.add(name)


def build_definition(merged: Merged[written.Definition], resolver: Resolver) -> Definition:
    formula = resolver.formula(merged.last("value")[0].value, merged.bindings("value"))
    return Definition(**merged.item(), formula=formula, unit=merged.text("unit"))


def build_parameter(merged: Merged[written.Definition], resolver: Resolver) -> Parameter:
    """Its value, range and distribution are settled once the graph stands."""
    ranged, drawn = merged.last("range")[0], merged.last("dist")[0]
    assert isinstance(ranged, written.Parameter) and isinstance(drawn, written.Parameter)
    ends = tuple(resolver.formula(end, merged.bindings("range")) for end in ranged.range or ())
    dist = build_dist(drawn.dist, merged.bindings("dist"), resolver) if drawn.dist else None
    return Parameter(**vars(build_definition(merged, resolver)), dist=dist, ends=ends)


def build_dist(call: syntax.Node, bindings: Bindings, resolver: Resolver) -> Dist | None:
    if isinstance(call, syntax.Call) and isinstance(call.callee, syntax.Name):
        args = tuple(resolver.formula(arg, bindings) for arg in call.args)
        family = call.callee.name.lower()
        keywords = {
            _SYNONYMS.get((family, key.name), key.name): resolver.formula(value, bindings)
            for key, value in call.keywords
        }
        if len(keywords) < len(call.keywords):
            resolver.findings.add("E112", "an argument is given twice", call.span, help="keep one")
        return Dist(family, args, keywords, call.span)
    if not isinstance(call, syntax.Broken):
        help = 'write its name and arguments, as in "beta(a=20, b=80)" or "gamma(sd=150)"'
        resolver.findings.add("E112", "this is not a distribution", call.span, help=help)
    return None


def build_option(merged: Merged[Entry], resolver: Resolver) -> Option:
    return Option(**merged.item(), set=build_settings(merged.last("set")[0].set, merged.bindings("set"), resolver))


def build_settings(entries: Mapping[Text, syntax.Node], bound: Bindings, resolver: Resolver) -> dict[str, Formula]:
    """What a `set` replaces, by expanded name."""
    settings = {}
    for key, value in entries.items():
        for member in resolver.sets.expand(key, bound):
            if member.name in resolver.values:
                settings[member.name] = resolver.formula(value, member.bindings)
                continue
            help = suggest(member.name, sorted(resolver.values), "declare it under [parameters]")
            if member.name in resolver.families:
                help = f'choose its members, as in "{member.name}[...]"'
            elif member.name in ("start_age", "cycles", "cohort", "discount"):
                help = f"write `{member.name}` as the name of a parameter, and set that parameter"
            resolver.findings.add("E110", f"there is no parameter or definition `{member.name}`", key.span, help=help)
    return settings
