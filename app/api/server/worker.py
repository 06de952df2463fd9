"""Prefect's command line, as a child that takes its own children with it when its parent ends."""

from transitplan.api.children import end_with_parent

if __name__ == "__main__":
    end_with_parent()
    from prefect.cli import app

    app()
