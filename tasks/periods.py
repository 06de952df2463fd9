"""The periods into which a day falls, each as its name and settings."""

from transitplan.schemas.settings import Settings
from transitplan.schemas.settings.overrides import override
from transitplan.schemas.stages import DAY
from transitplan.schemas.store.chain import Chain
from transitplan.tasks.running.stages import STAGES


def has_periods(network: Chain, settings: Settings) -> bool:
    """Today's own trips are a whole day already, and so is a day that was handed over."""
    return DAY not in network.kept and STAGES[DAY].model.has_periods(network.tables(), settings)


def busiest_period(network: Chain, settings: Settings) -> tuple[str, Settings]:
    name, changes = STAGES[DAY].model.busiest(network.before("lines").tables(), settings)
    return name, override(settings, changes, f"period {name}")


def other_periods(busiest: Chain, settings: Settings) -> dict[str, Settings]:
    others = STAGES[DAY].model.others(busiest.before("lines").tables(), settings, busiest.tables())
    return {name: override(settings, changes, f"period {name}") for name, changes in others.items()}
