"""Building blocks of the schema: located values, and sections that report unknown keys."""

from collections.abc import Callable
from decimal import Decimal
from typing import Annotated, Any, Self

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ModelWrapValidatorHandler,
    PlainValidator,
    ValidationError,
    ValidationInfo,
    WithJsonSchema,
    model_validator,
)

from .. import effort, syntax
from ..diagnostics import Findings, ModelError, suggest
from ..expression_help import refuse_decimal_commas
from ..expressions import exact_number, parse_expression
from ..located import Array, Scalar, Section, Text, span_of
from ..source import NOWHERE, Span

# Keys from spreadsheets and other tools, with the key that does their job. The nearest spelling of `low` is `allow`.
_MEANT = {
    **dict.fromkeys(("low", "high", "min", "max", "lower", "upper"), ("range", "write range = [low, high]")),
    **dict.fromkeys(("se", "sd"), ("dist", 'give it in a distribution, as in dist = "gamma(se=150)"')),
    **dict.fromkeys(("utility", "qaly", "cost"), ("per_year", "write per_year = { outcome = amount }, or `on_entry`")),
    **dict.fromkeys(("horizon", "time_horizon", "years"), ("cycles", "give the number of cycles, as in cycles = 30")),
}


def findings_of(info: ValidationInfo) -> Findings:
    assert isinstance(info.context, Findings)
    return info.context


def _expression(value: object, info: ValidationInfo) -> syntax.Node:
    findings = findings_of(info)
    if isinstance(value, Text):
        return parse_expression(value, findings)
    if isinstance(value, Array):
        items = tuple(_expression(item, info) for item in value)
        try:
            refuse_decimal_commas(items)
        except ModelError as error:
            findings.extend(error.diagnostics)
        return syntax.Items(value.span, items)
    if isinstance(value, Scalar) and isinstance(value.value, int | Decimal):
        try:
            return syntax.Number(value.span, exact_number(value.value, value.span))
        except ModelError as error:
            findings.extend(error.diagnostics)
    else:
        help = 'write a number such as 0.25, or an expression in quotes such as "1 - p"'
        findings.add("E103", "this is neither a number nor an expression", span_of(value), help=help)
    return syntax.Broken(span_of(value))


def _word(value: object) -> Text:
    if isinstance(value, Text):
        return value
    raise ValueError("text in quotes")


def _word_or_number(value: object) -> Text:
    if isinstance(value, Scalar) and type(value.value) in (int, Decimal):
        return Text.at(str(value.value), value.span)
    if isinstance(value, Text):
        return value
    raise ValueError("a number, or text in quotes")


def _plain(value: object) -> object:
    """The bare value, for pydantic's own types to validate."""
    if isinstance(value, Scalar):
        return float(value.value) if isinstance(value.value, Decimal) else value.value
    return str(value) if isinstance(value, Text) else value


def short_for(key: str) -> Callable[[object], Section]:
    """Lets a bare value stand for `{ key = value }`."""

    def expand(value: object) -> Section:
        if isinstance(value, Section):
            return value
        section = Section({Text.at(key, span_of(value)): value})
        section.span = span_of(value)
        return section

    return expand


Plain = BeforeValidator(_plain)
Value = Annotated[
    syntax.Node, PlainValidator(_expression), WithJsonSchema({"type": ["number", "string", "boolean", "array"]})
]
Word = Annotated[Text, PlainValidator(_word), WithJsonSchema({"type": "string"})]
WordOrNumber = Annotated[Text, PlainValidator(_word_or_number), WithJsonSchema({"type": ["string", "number"]})]
Prose = Annotated[
    str, PlainValidator(lambda value: str(_word_or_number(value))), WithJsonSchema({"type": ["string", "number"]})
]
Flag = Annotated[bool, Field(strict=True), Plain]
Whole = Annotated[int, Field(strict=True), Plain]
Real = Annotated[float, Field(strict=True, allow_inf_nan=False), Plain]


class Entry(BaseModel):
    """A TOML table of known keys."""

    model_config = ConfigDict(
        use_attribute_docstrings=True,
        arbitrary_types_allowed=True,
        defer_build=True,
        json_schema_extra={"additionalProperties": False},
    )
    _written: Section

    @model_validator(mode="wrap")
    @classmethod
    def _locate(cls, value: object, handler: ModelWrapValidatorHandler[Self], info: ValidationInfo) -> Self:
        if not isinstance(value, Section):
            raise ValueError("a table of keys, as in { key = value }")
        effort.spend(20)
        known = [field.alias or name for name, field in cls.model_fields.items()]
        for key in value:
            if key not in known:
                meant, help = _MEANT.get(key.lower(), ("", ""))
                help = help if meant in known else suggest(key, known)
                findings_of(info).add("E102", f"`{key}` is not a key here", key.span, help=help)
        made = handler(value)
        made._written = value
        return made

    @classmethod
    def empty(cls) -> Self:
        return cls.model_validate(Section(), context=Findings())

    @classmethod
    def read(cls, section: Section, info: ValidationInfo) -> Self | None:
        """None after reporting what is wrong, so that the entries beside it are still read."""
        try:
            return cls.model_validate(section, context=info.context)
        except ValidationError as error:
            report_invalid(error, section, findings_of(info))
            return None

    @property
    def span(self) -> Span:
        return self._written.span

    def key_span(self, key: str) -> Span:
        """Where `key` is written, or else the entry itself."""
        return next((written.span for written in self._written if written == key), self.span)

    def value_span(self, key: str) -> Span:
        return next((span_of(value) for written, value in self._written.items() if written == key), self.span)

    @property
    def written_keys(self) -> list[Text]:
        return list(self._written)

    def has(self, key: str) -> bool:
        return key in self._written


class Named(Entry):
    label: Prose = ""
    """The name that tables and figures show."""
    description: Prose = ""
    """What this is, in a sentence or two."""
    source: Prose = ""
    """Where it comes from, or that it is an assumption."""
    allow: dict[Word, Prose] = Field(default_factory=dict)
    """Warnings to silence here, each with its reason: { W303 = "cured for life" }."""


_EXPECTED = {
    "dict_type": "a table of keys, as in { key = value }",
    "list_type": "a list in square brackets",
    "bool_type": "true or false, without quotes",
    "int_type": "a whole number, without quotes",
    "float_type": "a number, without quotes",
}


def report_invalid(error: ValidationError, root: Section, findings: Findings) -> None:
    """Turn pydantic's errors into located diagnostics."""
    effort.spend(20 * error.error_count())
    for fault in error.errors(include_url=False, include_input=False):
        place: Any = root
        span = NOWHERE
        for step in fault["loc"]:
            if (isinstance(place, Section) and step in place) or (isinstance(place, Array) and isinstance(step, int)):
                place = place[step]  # type: ignore[index]
            span = span_of(place, span)
        key = next((step for step in reversed(fault["loc"]) if isinstance(step, str)), "")
        context = fault.get("ctx", {})
        if fault["type"] == "missing":
            findings.add("E103", f"`{key}` is missing here", span, help=f"add `{key} = ...`")
        else:
            expected = context.get("expected") or context.get("error") or _EXPECTED.get(fault["type"])
            help = f"write {expected}" if expected else fault["msg"].replace("Input", "it", 1)
            if fault["type"] == "list_type" and key == "range":
                help = "write its two ends, as in range = [75, 125]"
            if fault["type"] in ("too_long", "too_short"):
                bound = "most" if "max_length" in context else "least"
                count = context.get("max_length") or context["min_length"]
                help = f"list at {bound} {count} value(s), with commas between them and a point for decimals"
            findings.add("E103", f"`{key}` can't take this value", span, help=help)
