"""GTFS route types as our modes, with a typical vehicle for each."""

import pandas as pd

PLACES = {"bus": 80, "tram": 200, "metro": 1200, "rail": 800, "ferry": 300, "cable": 60}
BASIC = {0: "tram", 1: "metro", 2: "rail", 4: "ferry", 5: "cable", 6: "cable", 7: "cable", 12: "metro"}
EXTENDED_HUNDREDS = {1: "rail", 3: "rail", 4: "metro", 5: "metro", 6: "metro", 9: "tram"}
EXTENDED_HUNDREDS |= {10: "ferry", 12: "ferry", 13: "cable", 14: "cable"}
ROAD_TYPES, ROAD_HUNDREDS = (3, 11), (2, 7, 8)
# Flights, taxis and cars for hire.
UNPLANNED_HUNDREDS = (11, 15, 16)


def is_known(route_types: pd.Series) -> pd.Series:
    hundreds = [*EXTENDED_HUNDREDS, *ROAD_HUNDREDS, *UNPLANNED_HUNDREDS]
    return route_types.isin([*BASIC, *ROAD_TYPES]) | (route_types // 100).isin(hundreds)


def modes_of(route_types: pd.Series) -> pd.Series:
    return route_types.map(lambda code: BASIC.get(code) or EXTENDED_HUNDREDS.get(code // 100, "bus"))
