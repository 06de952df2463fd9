"""What a feed says of its service that planning does not need but an export keeps."""

from transitplan.schemas.tables.declaration import Column, Table

AGENCIES = Table(
    "agencies",
    "Who runs the service. Routes that name no agency belong to the first.",
    (
        Column("agency_id", "text", "The agency's id."),
        Column("name", "text", "Its name.", optional=True),
        Column("url", "text", "Its website.", optional=True),
        Column("timezone", "text", "Its time zone, such as `America/Chicago`.", optional=True),
        Column("language", "text", "Its language, such as `en`.", optional=True),
    ),
    key=("agency_id",),
)

ROUTES = Table(
    "routes",
    "How routes are shown to passengers. A plan may have routes that are not here.",
    (
        Column("route_id", "text", "The route's id."),
        Column("short_name", "text", "Its number or short name.", optional=True),
        Column("long_name", "text", "Its full name.", optional=True),
        Column("color", "text", "Its colour as six hexadecimal digits, such as `E3D23E`.", optional=True),
        Column("text_color", "text", "The colour of text on that.", optional=True),
        Column("agency_id", "text", "Who runs it.", optional=True),
        Column("route_type", "integer", "Its type in GTFS; else that of its mode.", optional=True),
    ),
    key=("route_id",),
)

SHAPES = Table(
    "shapes",
    "The courses on the map that today's trips follow.",
    (
        Column("shape_id", "text", "The shape's id."),
        Column("sequence", "integer", "The point's place in the order of travel."),
        Column("lat", "number", "Latitude in degrees.", minimum=-90, maximum=90),
        Column("lon", "number", "Longitude in degrees.", minimum=-180, maximum=180),
    ),
)

SERVICE_DAY = Table(
    "service_day",
    "The day that today's trips were taken from, in one row. An exported feed runs on it.",
    (Column("date", "text", "As YYYY-MM-DD."),),
)

TABLES = (AGENCIES, ROUTES, SHAPES, SERVICE_DAY)
