"""The page."""

from jinja2 import Environment, PackageLoader

from transitplan.schemas.plan import Comparison


def render(comparison: Comparison) -> str:
    templates = Environment(loader=PackageLoader("transitplan.report"), autoescape=True)
    return templates.get_template("page.html").render(comparison=comparison)
