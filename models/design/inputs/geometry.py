"""Where the stops lie, and links proposed from that."""

import math

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from transitplan.schemas.settings import Settings
from transitplan.schemas.settings.design import DesignSettings
from transitplan.schemas.tables.scenario import LINKS
from transitplan.schemas.views.geometry import plane_km

SECTORS = 12


def positions(stops: pd.DataFrame) -> pd.Series:
    """By stop id, km east + km north x i; NaN without coordinates."""
    east, north = plane_km(stops).to_numpy().T
    return pd.Series(east + 1j * north, index=stops["stop_id"])


def well_spaced(km: NDArray[np.float64], design: DesignSettings) -> NDArray[np.bool_]:
    return (km >= design.min_spacing_km - 1e-9) & (km <= (design.max_spacing_km or math.inf) + 1e-9)


def propose_links(stops: pd.DataFrame, settings: Settings) -> pd.DataFrame:
    """Straight links from each stop to its nearest well-spaced neighbour in each of twelve directions."""
    places = positions(stops).dropna()
    offsets = places.to_numpy()[None, :] - places.to_numpy()[:, None]
    km = np.abs(offsets).round(3)
    allowed = well_spaced(km, settings.design) & ~np.eye(len(places), dtype=bool)
    tails, heads = np.nonzero(allowed)
    sectors = np.floor(np.angle(offsets[allowed]) / math.tau * SECTORS) % SECTORS
    pairs = pd.DataFrame({"tail": tails, "head": heads, "sector": sectors, "km": km[allowed]})
    nearest = pairs.sort_values("km", kind="stable").drop_duplicates(["tail", "sector"])
    first, second = np.unique(np.sort(nearest[["tail", "head"]].to_numpy()), axis=0).T
    lengths = km[first, second]
    return LINKS.frame(
        {
            "from_stop": places.index[first],
            "to_stop": places.index[second],
            "minutes": np.maximum(lengths * 60 / settings.vehicle.speed_kmh, 0.1).round(1),
            "km": lengths,
            "build_cost": lengths * settings.design.cost_per_km,
        }
    )
