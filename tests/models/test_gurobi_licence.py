from concurrent.futures import ThreadPoolExecutor

import gurobipy
import pytest
from gurobipy import GRB

from transitplan.cli.failures import explained
from transitplan.models.common.deadline import Deadline
from transitplan.models.solver import Program, Termination, licence, solve
from transitplan.schemas.errors import InputError
from transitplan.schemas.settings.general import SearchSettings


@pytest.fixture(autouse=True)
def fresh(monkeypatch, tmp_path):
    """As in a new process, on a machine without a licence file."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(licence, "SHARED_FOLDERS", ())
    monkeypatch.delenv("GRB_LICENSE_FILE", raising=False)
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path))
    licence.release()
    licence.has_own_licence.cache_clear()
    yield
    licence.has_own_licence.cache_clear()


def solved(solver, least=1, deadline=None):
    program = Program()
    program.add_variables(1, lower=least, cost=1, integer=True)
    return solve(program, SearchSettings(solver=solver), deadline or Deadline())


def refuse(monkeypatch, code):
    def environment(**_):
        raise gurobipy.GurobiError(code, "the reason")

    monkeypatch.setattr(gurobipy, "Env", environment)


def test_all_solves_share_one_environment_which_the_command_gives_back(monkeypatch):
    opened, real = [], gurobipy.Env
    monkeypatch.setattr(gurobipy, "Env", lambda **options: opened.append(1) or real(**options))
    with explained(), ThreadPoolExecutor(3) as threads:
        solved("auto")
        assert list(threads.map(lambda least: solved("gurobi", least).objective, range(6))) == [*range(6)]
    assert (len(opened), licence._opened) == (1, [])


def test_waiting_for_the_environment_ends_with_the_time_limit():
    with licence.environment(Deadline()):
        assert solved("gurobi", deadline=Deadline(0.01)).termination == Termination.OUT_OF_TIME


@pytest.mark.parametrize("code", [GRB.Error.NO_LICENSE, GRB.Error.NETWORK, GRB.Error.JOB_REJECTED])
def test_a_licence_that_fails_is_reported_with_a_remedy_that_works(monkeypatch, tmp_path, code):
    (tmp_path / "gurobi.lic").touch()
    refuse(monkeypatch, code)
    with pytest.raises(InputError, match=r"the reason.*--solver highs"):
        solved("auto")
    assert solved("highs").objective == 1


def test_the_expiry_of_the_bundled_licence_troubles_nobody(monkeypatch):
    refuse(monkeypatch, GRB.Error.NO_LICENSE)
    assert solved("auto").objective == 1
