"""`psa`, `tornado`, `threshold`, `sweep` and `voi`."""

import typer

app = typer.Typer()
