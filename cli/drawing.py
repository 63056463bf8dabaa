"""`diagram`."""

import typer

app = typer.Typer()
