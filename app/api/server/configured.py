"""The server that the user's Prefect settings name, and which of them does."""

import os
import re
import sys
from dataclasses import dataclass
from pathlib import Path

URL_SETTING = "PREFECT_API_URL"
EMBEDDED_SETTING = "TRANSITPLAN_EMBEDDED"
# Beside the environment and a profile, Prefect reads these files of the current folder.
SETTINGS_FILES = (".env", "prefect.toml", "pyproject.toml")


@dataclass(frozen=True)
class ConfiguredServer:
    url: str
    named_by: str

    def __str__(self) -> str:
        without_password = re.sub(r"//[^/]*@", "//", self.url)
        return f"the Prefect server at {without_password}, which {self.named_by} names"


def wants_embedded() -> bool:
    return os.environ.get(EMBEDDED_SETTING, "").strip().lower() not in ("", "0", "false", "no")


def is_configured() -> bool:
    """Whether flows report to a server of the user's. Prefect is only imported where a file may say so."""
    return configured_server() is not None


def configured_server() -> ConfiguredServer | None:
    if wants_embedded():
        return None
    if url := os.environ.get(URL_SETTING):
        return ConfiguredServer(url, f"the environment variable {URL_SETTING}")
    files = [name for name in SETTINGS_FILES if _sets_prefect(Path(name))]
    if not files and not _may_have_other_settings():
        return None
    from prefect.context import get_settings_context

    context = get_settings_context()
    if not (url := context.settings.api.url):
        return None
    if url == {setting.name: value for setting, value in context.profile.settings.items()}.get(URL_SETTING):
        return ConfiguredServer(url, f"the Prefect profile {context.profile.name!r}")
    return ConfiguredServer(url, f"the file {' or '.join(files)}" if files else "a setting of Prefect")


def _sets_prefect(file: Path) -> bool:
    try:
        content = file.read_bytes()
    except OSError:
        return False
    return file.stem == "prefect" or bool(re.search(rb"PREFECT_|tool\.prefect", content, re.IGNORECASE))


def _may_have_other_settings() -> bool:
    home = os.environ.get("PREFECT_HOME") or "~/.prefect"
    profiles = os.environ.get("PREFECT_PROFILES_PATH") or f"{home}/profiles.toml"
    # A program that has imported Prefect may have chosen a server in code.
    return "prefect" in sys.modules or "PREFECT_PROFILE" in os.environ or Path(profiles).expanduser().exists()
