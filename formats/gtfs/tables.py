"""The parts of GTFS that the import reads."""

from transitplan.schemas.tables.declaration import Column, ColumnType, Table

WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
ON_WEEKDAYS: dict[str, ColumnType] = dict.fromkeys(WEEKDAYS, "number")


def _table(name: str, required: dict[str, ColumnType], **optional: ColumnType) -> Table:
    # The largest values tell the reader that 37.343 is no thousands.
    columns = [
        Column(
            column,
            kind,
            "",
            optional=column in optional,
            maximum=180 if column[-3:] in ("lat", "lon") else None,
        )
        for column, kind in (required | optional).items()
    ]
    return Table(name, "", tuple(columns))


STOPS = _table(
    "stops",
    {"stop_id": "text"},
    stop_code="text",
    stop_name="text",
    stop_lat="number",
    stop_lon="number",
    parent_station="text",
)
AGENCY = _table(
    "agency",
    {},
    agency_id="text",
    agency_name="text",
    agency_url="text",
    agency_timezone="text",
    agency_lang="text",
)
ROUTES = _table(
    "routes",
    {"route_id": "text"},
    agency_id="text",
    route_short_name="text",
    route_long_name="text",
    route_type="number",
    route_color="text",
    route_text_color="text",
)
TRIPS = _table(
    "trips",
    {"route_id": "text", "service_id": "text", "trip_id": "text"},
    trip_headsign="text",
    direction_id="text",
    block_id="text",
    shape_id="text",
)
SHAPES = _table(
    "shapes",
    {"shape_id": "text", "shape_pt_lat": "number", "shape_pt_lon": "number", "shape_pt_sequence": "number"},
)
STOP_TIMES = _table(
    "stop_times",
    {"trip_id": "text", "stop_sequence": "integer"},
    stop_id="text",
    arrival_time="clock",
    departure_time="clock",
    pickup_type="text",
    drop_off_type="text",
)
CALENDAR = _table("calendar", {"service_id": "text", "start_date": "text", "end_date": "text"}, **ON_WEEKDAYS)
CALENDAR_DATES = _table("calendar_dates", {"service_id": "text", "date": "text", "exception_type": "integer"})
FREQUENCIES = _table(
    "frequencies", {"trip_id": "text", "start_time": "clock", "end_time": "clock", "headway_secs": "number"}
)
TRANSFERS = _table(
    "transfers",
    {},
    from_stop_id="text",
    to_stop_id="text",
    transfer_type="number",
    min_transfer_time="number",
    from_route_id="text",
    to_route_id="text",
    from_trip_id="text",
    to_trip_id="text",
)
