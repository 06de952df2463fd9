"""The login of the servers that we start."""

import secrets
import tempfile
from pathlib import Path

from filelock import FileLock
from prefect.settings import get_current_settings


def secret_file() -> Path:
    return get_current_settings().home / "transitplan" / "secret"


def own_login() -> str | None:
    """The auth string that the user has given Prefect for a server, else for its clients."""
    settings = get_current_settings()
    login = settings.server.api.auth_string or settings.api.auth_string
    return login.get_secret_value() if login else None


def stored_secret() -> str | None:
    try:
        return secret_file().read_text(encoding="utf-8-sig").strip() or None
    except FileNotFoundError:
        return None


def login() -> str:
    """The user's own, else the generated secret."""
    return own_login() or _generated_secret()


def _generated_secret() -> str:
    file = secret_file()
    file.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    with FileLock(file.with_suffix(".lock")):
        if secret := stored_secret():
            file.chmod(0o600)
            return secret
        secret = f"transitplan:{secrets.token_urlsafe(32)}"
        # A temporary file is private from its first moment.
        with tempfile.NamedTemporaryFile("w", dir=file.parent, delete=False) as draft:
            draft.write(secret)
        Path(draft.name).replace(file)
        return secret
