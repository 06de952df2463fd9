"""The names and colours of a plan's routes: today's where it has them, else made up from the plan."""

from itertools import cycle

import pandas as pd

from transitplan.formats.export.contents import stop_names
from transitplan.formats.gtfs.colours import hex_colours, text_colour
from transitplan.schemas.plan import Plan
from transitplan.schemas.tables.feed import ROUTES

# These can be told apart with the common kinds of colour blindness.
NEW_COLOURS = ("0072B2", "E69F00", "009E73", "CC79A7", "332288", "56B4E9", "D55E00", "999933", "882255")


def route_labels(trips: pd.DataFrame, plan: Plan) -> pd.DataFrame:
    """The columns of `routes` and the `mode`, by id. `trips` are as `day_trips` gives them."""
    longest = trips.sort_values(["route_id", "direction_id", "calls"], ascending=[True, True, False])
    longest = longest.drop_duplicates("route_id").set_index("route_id")
    known = plan.tables.get("routes", ROUTES.frame()).set_index("route_id")
    routes, is_new = known.reindex(longest.index), ~longest.index.isin(known.index)
    first, last = (longest[end].map(stop_names(plan)) for end in ("first_stop", "last_stop"))
    unnamed = routes[["short_name", "long_name"]].isna().all(axis=1)
    colours = hex_colours(routes["color"]).fillna(dict(zip(routes.index[is_new], cycle(NEW_COLOURS))))
    return routes.assign(
        mode=longest["mode"],
        short_name=routes["short_name"].mask(unnamed, routes.index.to_series()),
        long_name=routes["long_name"].mask(is_new, first + " - " + last),
        color=colours,
        text_color=hex_colours(routes["text_color"]).combine_first(colours.dropna().map(text_colour)),
    )
