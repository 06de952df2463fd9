"""Reading a scenario, in whichever of the three forms its folder has."""

from dataclasses import replace
from pathlib import Path

from transitplan.formats import limits
from transitplan.formats.faults import collecting, refuse
from transitplan.formats.lintim.dataset import find_basis, read_lintim
from transitplan.formats.scenario.folder import read_folder
from transitplan.formats.scenario.node_files import has_node_files, read_node_files
from transitplan.formats.scenario.yaml_file import read_yaml
from transitplan.formats.tabular.spelling import with_references_respelt
from transitplan.schemas.errors import Fault, InputError
from transitplan.schemas.scenario import Scenario
from transitplan.schemas.settings import Settings
from transitplan.schemas.settings.overrides import override

SETTINGS_FILES = ("scenario.yaml", "scenario.yml", "scenario.yaml.txt")


def read_scenario(path: Path) -> Scenario:
    """A scenario folder, a LinTim dataset or nodes/links/demand files, parsed but not yet validated."""
    folder = path.parent if path.is_file() and path.name.lower() in SETTINGS_FILES else path
    if not folder.is_dir():
        problem = "this is a file, not a scenario" if path.exists() else "there is no such folder"
        raise InputError(Fault(problem, "Give the folder that holds stops, links and demand.", str(path)))
    faults: list[Fault] = []
    notes: list[str] = []
    scenario = Scenario({}, Settings())
    with collecting(faults):
        scenario = with_references_respelt(_read_tables(folder))
        limits.refuse_above(limits.STOPS, len(scenario.tables["stops"]), "stops", scenario.files["stops"])
    with collecting(faults):
        scenario = replace(scenario, settings=_settings(folder, scenario.settings, notes))
    refuse(faults)
    if find_basis(folder) or has_node_files(folder):
        notes += _demand_notes(scenario)
    return replace(scenario, notes=(*scenario.notes, *notes))


def _read_tables(folder: Path) -> Scenario:
    if basis := find_basis(folder):
        return read_lintim(basis)
    return read_node_files(folder) if has_node_files(folder) else read_folder(folder)


def _settings(folder: Path, settings: Settings, notes: list[str]) -> Settings:
    whole = folder.resolve()
    name = whole.parent.name if whole.name == "basis" else whole.name
    settings = override(settings, {"name": name}, str(folder))
    paths = sorted(path for path in folder.glob("*") if path.name.lower() in SETTINGS_FILES)
    if len(paths) > 1:
        problem = f"{paths[0].name} and {paths[1].name} both give settings"
        raise InputError(Fault(problem, "Keep one of them in the folder.", str(folder)))
    if paths:
        return override(settings, read_yaml(paths[0], notes), str(paths[0]))
    notes += [f"{path} is not read: settings belong in scenario.yaml." for path in folder.glob("[!.]*.y*ml")]
    return settings


def _demand_notes(scenario: Scenario) -> list[str]:
    """Published instances often count a day's demand without saying so."""
    settings, tables = scenario.settings, scenario.tables
    per_stop = tables["demand"]["passengers"].sum() * settings.demand.scale / max(len(tables["stops"]), 1)
    one_line = settings.vehicle.capacity * settings.lines.max_frequency
    if not per_stop > one_line:
        return []
    return [
        f"The demand averages {per_stop:,.0f} passengers a stop in {settings.period_minutes:g} minutes, "
        f"and a line carries at most {one_line:,.0f}. It is used as given; if it is for a longer time, "
        "set demand.scale."
    ]
