"""`check` and `explain`."""

import typer

app = typer.Typer()
