"""`audit`, `diff` and `export`."""

import typer

app = typer.Typer()
