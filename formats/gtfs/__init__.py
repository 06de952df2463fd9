"""A scenario from a GTFS feed and the agency's own demand file."""

from transitplan.formats.demand.source import DemandSource
from transitplan.formats.gtfs.scenario import ImportedScenario, import_gtfs
from transitplan.formats.gtfs.writing import write_scenario

__all__ = ["DemandSource", "ImportedScenario", "import_gtfs", "write_scenario"]
