import os
import signal
import subprocess
import sys
import threading

import pytest

import transitplan
from tests.processes import eventually, family, is_gone, started
from transitplan.tasks.monitor import Monitor

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="sends POSIX signals")

# So much work that the timetable search never ends by itself.
ENDLESS = {"search.time_limit_seconds": 600, "timetable.iterations": 10**12, "timetable.model": "timepass"}


class Impatient(Monitor):
    """Presses Ctrl-C as soon as the timetable search has something to lose."""

    activity = ""

    def doing(self, activity, seconds=None):
        self.activity = activity

    def improved(self, objective, bound):
        if self.activity == "timetable":
            self.activity = ""
            os.kill(os.getpid(), signal.SIGINT)


@pytest.fixture
def embedded(prefect_server):
    """The environment for a command that starts a server of its own."""
    return {name: value for name, value in os.environ.items() if name != "PREFECT_API_URL"}


def test_ctrl_c_keeps_the_best_plan_marked_as_interrupted(tmp_path, prefect_server):
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt, match="best plan so far"):
        transitplan.run("metro-cross", out=tmp_path, settings=ENDLESS, _monitor=Impatient())
    signal.signal(signal.SIGINT, previous)
    assert transitplan.open_run(tmp_path).stage("timetable")["interrupted"]
    assert "timetable (interrupted)" in transitplan.check(tmp_path)[0]


def test_ctrl_c_while_a_stage_compiles_saves_the_stages_before_it(tmp_path, prefect_server, monkeypatch):
    compiled = threading.Event()

    def compile_for_ever(*_):
        os.kill(os.getpid(), signal.SIGINT)
        compiled.wait()

    monkeypatch.setattr("transitplan.models.short_turn.warm_up_for", compile_for_ever)
    monkeypatch.setattr("transitplan.api.interrupts.PATIENCE_SECONDS", 3)
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt, match="best plan so far"):
            transitplan.run("metro-cross", out=tmp_path, settings={"search.time_limit_seconds": 0.5})
    finally:
        compiled.set()
        signal.signal(signal.SIGINT, previous)
    assert transitplan.check(tmp_path)[0].endswith("route -> timetable")


def test_ctrl_c_exits_with_130_and_leaves_no_process(tmp_path, embedded):
    options = {"env": embedded, "stderr": subprocess.PIPE, "start_new_session": True}
    with started("transitplan", "compare", "metro-cross", "--out", tmp_path, **options) as process:
        assert any(line.startswith("lines") for line in process.stderr)
        members = family(process)
        os.killpg(process.pid, signal.SIGINT)
        said = process.stderr.read()
        assert process.wait() == 130
    assert "Interrupted" in said
    assert "Traceback" not in said
    assert members
    assert all(map(is_gone, members))


def test_after_kill_9_the_server_ends_and_the_same_command_resumes(tmp_path, embedded, command):
    arguments = ("run", "metro-cross", "--time-limit", 1, "--out", tmp_path / "out")
    with started("transitplan", *arguments, env=embedded) as process:
        eventually(lambda: list(tmp_path.glob("out/artifacts/lines-*")))
        members = family(process)
        process.kill()
        eventually(lambda: all(map(is_gone, members)))
    result = command(*arguments)
    assert result.exit_code == 0
    assert [line.endswith("(reused)") for line in result.stderr.splitlines()[1:3]] == [True, True]
    assert "hold" in transitplan.check(tmp_path / "out")[-1]
