"""A small feed: route R runs A, B, C and back, once each way between 07:00 and 08:00 on weekdays."""

import datetime

from transitplan.formats.gtfs import import_gtfs

WEDNESDAY = datetime.date(2024, 5, 8)
STOPS = "stop_id,stop_name,stop_lat,stop_lon,parent_station\n"
STOPS += "A,Alpha,50,8,\nB,Bahnhof Süd,50.01,8,\nC,Gamma,50.04,8,\n"
CALENDAR = "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date\n"
FEED = {
    "stops.txt": STOPS,
    "routes.txt": "route_id,route_short_name,route_type\nR,,0\nS,,3\n",
    "calendar.txt": CALENDAR + "week,1,1,1,1,1,0,0,20240506,20240517\n",
}


def trips(**calls):
    """Each trip as `A 7:00, B 7:02 7:03, C`, on the route that its name begins with."""
    rows = [
        f"{trip},{sequence},{stop},{times[0] if times else ''},{times[-1] if times else ''}\n"
        for trip, text in calls.items()
        for sequence, (stop, *times) in enumerate(map(str.split, text.split(",")))
    ]
    return {
        "trips.txt": "route_id,service_id,trip_id,direction_id\n"
        + "".join(f"{trip[0]},week,{trip},\n" for trip in calls),
        "stop_times.txt": "trip_id,stop_sequence,stop_id,arrival_time,departure_time\n"
        + "".join(reversed(rows)),
    }


FEED |= trips(R1="A 7:00, B 7:02 7:03, C 7:09", R2="C 7:30, B 7:36 7:37, A 7:39")


def write_feed(folder, changes=()):
    folder.mkdir(exist_ok=True)
    for name, text in (FEED | dict(changes)).items():
        if text is not None:
            (folder / name).write_text(text, encoding="utf-8-sig")
    return folder


def imported(feed, **options):
    return import_gtfs(feed, **{"date": WEDNESDAY, "start": 420, "end": 480} | options)


def rows(scenario, table, *columns):
    return sorted(scenario.tables[table][list(columns)].to_numpy().tolist())


def with_columns(files, name, **columns):
    """Each column as a function of the row, which is a dict."""
    header, *lines = files[name].splitlines()
    cells = [dict(zip(header.split(","), line.split(","), strict=True)) for line in lines]
    cells = [row | {column: str(value(row)) for column, value in columns.items()} for row in cells]
    return files | {name: "".join(",".join(row) + "\n" for row in [cells[0], *map(dict.values, cells)])}


def street(names, step=0.005):
    """Stops in a row, 556 m apart by default."""
    places = "".join(f"{name},{name} St,{50 + step * at:.4f},8,\n" for at, name in enumerate(names))
    return STOPS.partition("\n")[0] + "\n" + places


def run(stops, start, minutes=2):
    """The calls of a trip, for `trips`."""
    times = (divmod(start + minutes * at, 60) for at in range(len(stops)))
    return ", ".join(
        f"{stop} {hour:.0f}:{int(minute):02}:{round(minute % 1 * 60):02}"
        for stop, (hour, minute) in zip(stops, times, strict=True)
    )
