"""`new`, `edit` and `schema`."""

import typer

app = typer.Typer()
