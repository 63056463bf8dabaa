"""From a model's text to its typed syntax tree."""

from pydantic import ValidationError

from . import limits
from .diagnostics import Findings, ModelError, refusal
from .located import Scalar, span_of
from .schema.base import report_invalid
from .schema.document import FORMAT, Document
from .source import Source, whole_file
from .toml import parse_toml


def read_document(source: Source, findings: Findings) -> Document:
    """Raises `ModelError` if the file's shape is too wrong to go on; lesser faults go to `findings`."""
    if len(source.text) > limits.MODEL_BYTES:
        message = f"`{source.name}` is larger than {limits.MODEL_BYTES:,} bytes"
        raise refusal("E106", message, whole_file(source.name), "move its data into table files")
    root = parse_toml(source)
    written = next((value for key, value in root.items() if key == "format"), None)
    if written is None:
        help = f"make `format = {FORMAT}` its first line"
        raise refusal("E105", "the file doesn't say which format it is written in", root.span, help)
    if written == str(FORMAT):
        raise refusal("E105", "the format is a number, not text", span_of(written), f"write `format = {FORMAT}`")
    if not isinstance(written, Scalar) or written.value != FORMAT:
        help = f"write `format = {FORMAT}`, or install a newer Sojourn if the file was written for one"
        raise refusal("E105", f"this Sojourn reads format {FORMAT} only", span_of(written), help)
    try:
        return Document.model_validate(root, context=findings)
    except ValidationError as error:
        report_invalid(error, root, findings)
        raise ModelError(findings.diagnostics) from None
