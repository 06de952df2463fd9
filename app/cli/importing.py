"""`import`."""

import typer

app = typer.Typer(help="Make a scenario from other files.")
