"""The parts of the report, each of which builds blocks of a document."""
