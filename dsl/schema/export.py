"""The JSON Schema of a model file, made from the classes that validate it."""

from typing import Any

from pydantic.json_schema import GenerateJsonSchema, JsonSchemaValue
from pydantic_core import core_schema

from .document import FORMAT, Document


class _ForToml(GenerateJsonSchema):
    """TOML has no null, and a title that repeats its key tells an author nothing."""

    def nullable_schema(self, schema: core_schema.NullableSchema) -> JsonSchemaValue:
        return self.generate_inner(schema["schema"])

    def default_schema(self, schema: core_schema.WithDefaultSchema) -> JsonSchemaValue:
        made = super().default_schema(schema)
        return {key: value for key, value in made.items() if key != "default" or value not in (None, "")}

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False


def document_schema() -> dict[str, Any]:
    schema = Document.model_json_schema(schema_generator=_ForToml)
    kinds, sections = schema["$defs"], schema["properties"]
    sections["format"]["enum"] = [FORMAT]
    for section, kind in (("parameters", "Parameter"), ("define", "Definition")):
        sections[section] = {"description": sections[section]["description"], **_inputs(kinds, kind)}
    for section in sections.values():
        if "$ref" in section:
            section.setdefault("description", kinds[section["$ref"].rpartition("/")[2]]["description"])
    return {"$schema": _ForToml.schema_dialect, **schema, "title": "Sojourn model"}


def _inputs(kinds: dict[str, Any], kind: str) -> dict[str, Any]:
    """Only a name with brackets may list members, so anywhere else an unknown key is a misspelling."""
    keys = kinds[kind]["properties"]
    kinds[kind]["type"] = [*keys["value"]["type"], "object"]  # unlike anyOf, this lets an editor name the wrong key
    plain = {"$ref": f"#/$defs/{kind}"}
    family = {"anyOf": [plain, {"$ref": f"#/$defs/{kind}Members"}]}
    kinds[f"{kind}Members"] = {
        "description": "One entry for each member. Keys such as `label` hold for all of them.",
        "type": "object",
        "properties": {key: value for key, value in keys.items() if key != "value"},
        "additionalProperties": family,
        "not": {"required": ["value"]},
    }
    return {"type": "object", "patternProperties": {r"\[": family}, "additionalProperties": plain}
