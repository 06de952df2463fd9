"""Where stops lie on a plane, which is exact enough for a region."""

import numpy as np
import pandas as pd

KM_PER_DEGREE = 111.195


def km_per_degree(lat: float) -> np.ndarray:
    """Of longitude and of latitude."""
    return KM_PER_DEGREE * np.array([np.cos(np.radians(lat)), 1])


def plane_km(stops: pd.DataFrame) -> pd.DataFrame:
    """`x` and `y` from `lon` and `lat`, or as given if more stops have those. NaN without coordinates."""
    if stops["lat"].count() < stops["y"].count():
        return stops[["x", "y"]]
    return (stops[["lon", "lat"]] * km_per_degree(stops["lat"].mean())).set_axis(["x", "y"], axis=1)
