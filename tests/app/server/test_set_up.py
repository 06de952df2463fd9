from pathlib import Path

import pytest
from prefect.settings import PREFECT_HOME, PREFECT_SERVER_API_AUTH_STRING, temporary_settings

from transitplan.api.server import secret, set_up
from transitplan.schemas.errors import InputError

FIRST_RELEASE = "name: transitplan\ndeployments: []\n"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with temporary_settings({PREFECT_HOME: tmp_path / "home"}):
        yield


def start():
    said = []
    set_up.prepare_files(said.append)
    return set_up.choose_login(said.append), " ".join(said)


def test_a_new_set_up_gets_a_lasting_secret_that_is_never_printed():
    login, said = start()
    assert str(secret.secret_file()) in said
    assert login not in said
    assert start()[0] == login == secret.secret_file().read_text()
    secret.secret_file().unlink()
    assert start()[0] not in (login, None)


def test_a_set_up_of_the_first_release_has_no_login_until_it_follows_the_warning():
    Path("prefect.yaml").write_text(FIRST_RELEASE)
    login, said = start()
    assert login is None
    Path("prefect.yaml").write_text(FIRST_RELEASE + said.split("`")[1])
    assert start()[0] == secret.stored_secret() is not None


def test_a_checkout_that_the_first_release_served_has_no_login_after_an_upgrade():
    Path("runs").mkdir()
    Path("runs/serve.log").write_text("Starting the server")
    assert start()[0] is None


@pytest.mark.parametrize("text", [FIRST_RELEASE, "login: true"])
def test_the_users_own_auth_string_is_the_login(text):
    Path("prefect.yaml").write_text(text)
    with temporary_settings({PREFECT_SERVER_API_AUTH_STRING: "me:mine"}):
        assert start()[0] == "me:mine"
    assert secret.stored_secret() is None


@pytest.mark.parametrize("text", ["login: maybe", "a: [", ""])
def test_a_file_that_cannot_be_understood_starts_no_open_server(text):
    Path("prefect.yaml").write_text(text)
    with pytest.raises(InputError, match=r"prefect\.yaml"):
        start()
