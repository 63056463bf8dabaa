"""`verify` and `models`."""

import typer

app = typer.Typer()
