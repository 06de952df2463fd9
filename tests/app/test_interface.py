"""What a release offered stays. Add to released_interface.txt with `python -m tests.app.test_interface`."""

import inspect
from pathlib import Path

import typer

import transitplan
from transitplan.cli import app
from transitplan.schemas.settings.overrides import setting_keys
from transitplan.schemas.tables import TABLES

RELEASED = Path(__file__).with_name("released_interface.txt")


def python_names():
    members = {name: getattr(transitplan, name) for name in transitplan.__all__}
    members |= {f"Run.{name}": member for name, member in vars(transitplan.Run).items() if name[0] != "_"}
    for name, member in members.items():
        yield f"python {name}"
        for place, argument in enumerate(
            inspect.signature(member).parameters.values() if inspect.isfunction(member) else ()
        ):
            if argument.name[0] != "_":
                position = f" at {place}" if argument.kind == argument.POSITIONAL_OR_KEYWORD else ""
                yield f"python {name} {argument.name}{position}"


def flags(command, path):
    yield from (f"{path} {flag}" for option in command.params for flag in option.opts if flag.startswith("-"))
    for name, inner in getattr(command, "commands", {}).items():
        yield from flags(inner, f"{path} {name}")


def interface():
    return {
        *python_names(),
        *flags(typer.main.get_command(app), "command"),
        *(f"setting {key}" for key in setting_keys()),
        *(
            f"table {name} {column.name} {column.type}"
            for name, table in TABLES.items()
            for column in table.columns
        ),
    }


def test_nothing_that_was_released_has_gone():
    assert set(RELEASED.read_text().splitlines()) - interface() == set()


def test_everything_on_offer_is_recorded():
    assert interface() - set(RELEASED.read_text().splitlines()) == set()


if __name__ == "__main__":
    RELEASED.write_text("\n".join(sorted(interface() | set(RELEASED.read_text().splitlines()))) + "\n")
