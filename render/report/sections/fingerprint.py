"""What the report was made from."""

from ....analysis.fingerprint import Fingerprint
from ..document import Column, Facts, Paragraph, Row, Section, Table, Text, code, lines


def fingerprint(print_: Fingerprint) -> Section:
    overrides = lines(code(f"{name} = {value}") for name, value in print_.overrides)
    facts: list[tuple[Text, Text]] = [
        ("Fingerprint", code(print_.digest)),
        ("Sojourn", print_.version),
        ("Scenario", print_.scenario or "none"),
        ("Overrides", overrides or "none"),
        *print_.settings,
    ]
    rows = [Row([name, code(digest)]) for name, digest in print_.files]
    notes = ["The model’s hash is that of its text in UTF-8 with LF line ends. A table’s is that of its file’s bytes."]
    words = (
        "The fingerprint is a SHA-256 hash of the files and the settings below. If any of them changes, so does it. "
        "Whoever has the same files and settings can make this report again."
    )
    files = Table("Files that were read", [Column("File"), Column("SHA-256", 2.4)], rows, notes)
    return Section("Fingerprint", "section:fingerprint", [Paragraph(words), Facts(facts), files])
