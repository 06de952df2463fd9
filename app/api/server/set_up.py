"""The files of `serve` in the current folder, and whether its server asks for a login."""

from collections.abc import Callable
from importlib.resources import files
from pathlib import Path

import yaml
from prefect.settings import get_current_settings

from transitplan.api.server import secret
from transitplan.schemas.errors import Fault, InputError

DEPLOYMENTS_FILE = Path("prefect.yaml")
LOG = Path("runs", "serve.log")
# The logs of release 1.0, which had no login, lack it.
LOG_HEADING = b"The log of `transitplan serve`.\n"
NO_LOGIN = (
    "Warning: this server has no login, so every user and program of this machine can start commands as you. "
    f"To turn it on, put the line `login: true` in {DEPLOYMENTS_FILE} and start `serve` again."
)


def prepare_files(say: Callable[[str], None]) -> None:
    if not DEPLOYMENTS_FILE.exists():
        DEPLOYMENTS_FILE.write_bytes((files("transitplan.data") / DEPLOYMENTS_FILE.name).read_bytes())
        say(f"Wrote {DEPLOYMENTS_FILE}, which plans the example. Name your own scenario and schedule there.")
    if not LOG.exists():
        LOG.parent.mkdir(exist_ok=True)
        LOG.write_bytes(LOG_HEADING)


def choose_login(say: Callable[[str], None]) -> str | None:
    if not _wants_login() and not get_current_settings().server.api.auth_string:
        say(NO_LOGIN)
        return None
    place = "your own Prefect auth string" if secret.own_login() else f"the text in {secret.secret_file()}"
    say(f"The password, for the UI and as PREFECT_API_AUTH_STRING, is {place}.")
    return secret.login()


def _wants_login() -> bool:
    try:
        content = yaml.safe_load(DEPLOYMENTS_FILE.read_bytes())
    except yaml.YAMLError as error:
        raise _fault(f"it is not valid YAML: {' '.join(str(error).split())}", "Correct it.") from None
    if not isinstance(content, dict):
        raise _fault("it holds no deployments", "Delete it, and `serve` writes an example.")
    wanted = content.get("login", False)
    if wanted == "auto":
        # An upgrade of a checkout brings this line, and must not lock out the scripts that ran before it.
        with LOG.open("rb") as log:
            return log.read(len(LOG_HEADING)) in (LOG_HEADING, b"")
    if not isinstance(wanted, bool):
        raise _fault(f"login is {wanted!r}", "Write true, false or auto.")
    return wanted


def _fault(problem: str, remedy: str) -> InputError:
    return InputError(Fault(problem, remedy, str(DEPLOYMENTS_FILE)))
