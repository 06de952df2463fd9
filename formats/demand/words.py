"""The words that demand files use in headers and labels, without letter case and accents."""

import re
import unicodedata
from functools import lru_cache


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


BOARDING = _words(
    "boardings boarding boards board boarders boarded brd brdg on ons in ins einsteiger einstieg einstiege "
    "subida subidas suben montees montee embarques instappers"
)
ALIGHTING = _words(
    "alightings alighting alights alight alighters alighted deboardings off offs out outs aussteiger "
    "ausstieg ausstiege bajada bajadas bajan descentes descente desembarques uitstappers"
)
ENTRY, EXIT = _words("entry entries enter entering"), _words("exit exits exiting")
ORIGIN = _words("origin origins orig org origen origine origem source src quelle herkomst")
DESTINATION = _words("destination destinations dest dst destino destinazione target ziel bestemming")
FROM = _words("from o von van de desde start departure depart")
TO = _words("to d nach naar hasta vers end arrival arrivee")
ENDS = {"origin": ORIGIN | ENTRY | BOARDING | FROM, "destination": DESTINATION | EXIT | ALIGHTING | TO}
EITHER_END = ENDS["origin"] | ENDS["destination"]
# Alone, these more often mean a time or a count than a place.
VAGUE_ENDS = _words("start end departure arrival on ons off offs in ins out outs de boardings alightings")

STOP = _words(
    "stop stops station stations stn halt node nodes platform haltestelle hst bahnhof parada estacion arret "
    "gare halte fermata paragem atco naptan"
)
ZONE = _words("zone zones taz zona bezirk district tract geoid msoa lsoa area centroid")
IDENTITY = _words("id ids code codes no nr num number key ref uid uuid guid serial nummer codigo cod")
NAME = _words("name names description desc label nombre nom naam")
PLACE = STOP | ZONE | IDENTITY | NAME | _words("gtfs bus rail metro location place point tap")
ROUTE = _words("route routes line lines rte linie linea ligne ruta lijn linha")
LATITUDE = _words("lat latitude latitud breite y ycoord")
LONGITUDE = _words("lon lng long longitude longitud lange x xcoord")

COUNT = _words(
    "passengers ridership riders pax demand trips journeys customers flow flows volume count counts cnt n "
    "viajes pasajeros viajeros fahrgaste fahrten anzahl voyageurs reizigers passageiros persons people "
    "users rides taps validations qty quantity"
)
ONE_JOURNEY = _words("trip journey passenger rider person customer user ride tap")
CARD = _words("card smartcard transaction txn trx token account hash karte tarjeta carte")
AVERAGE = _words("avg average mean daily typical est estimated")
TOTAL = _words("total totals tot sum grand all")
OF_COUNTS = AVERAGE | TOTAL | ONE_JOURNEY | _words("of per by day number num no nb de od am pm peak hourly")
MEASURE = _words(
    "fare fares price cost amount paid revenue balance distance dist km miles length duration minutes mins "
    "seconds secs speed age load share percent pct delay sequence seq"
)

DATE = _words("date fecha datum timestamp datetime")
TIME = _words("time hour hr hora stunde uhrzeit zeit heure uur timestamp datetime")
BAND = _words("period band interval slot slice bin hours zeitscheibe franja")
# Rows that differ in one of these describe the same travel at other times, or in another forecast.
OCCASION = _words(
    "day days weekday dow weekend holiday tagesart wochentag dia jour week month monat mes year yr jahr "
    "season quarter signup booking pick scenario forecast horizon alternative service calendar"
)
# Rows that differ in one of these are different passengers.
SEGMENT = _words(
    "ticket product pass media payment concession purpose mode operator agency direction dir gender sex "
    "vehicle bus block run pattern variant door gate minute via transfer transfers adult segment"
)

SHORT_DAYS = dict(zip(["mo", "tu", "we", "th", "fr", "sa", "su"], range(7), strict=True))
DAY_NAMES = (
    "monday mondays mon montag lunes lundi",
    "tuesday tuesdays tue tues dienstag martes mardi",
    "wednesday wednesdays wed mittwoch miercoles mercredi",
    "thursday thursdays thu thur thurs donnerstag jueves jeudi",
    "friday fridays fri freitag viernes vendredi",
    "saturday saturdays sat samstag sabado samedi zaterdag",
    "sunday sundays sun sonntag domingo dimanche zondag",
)
WORKDAYS = (
    "weekday weekdays wkdy wkd wkday wd workday workdays working werktag laborable semaine werkdag util"
)
DAYS = {word: frozenset([day]) for day, names in enumerate(DAY_NAMES) for word in names.split()}
DAYS |= dict.fromkeys(WORKDAYS.split(), frozenset(range(5)))
DAYS |= dict.fromkeys(["weekend", "weekends", "wknd", "wochenende"], frozenset([5, 6]))
DAYS |= dict.fromkeys(["holiday", "holidays", "feiertag", "festivo"], frozenset())

KNOWN = frozenset().union(
    *(EITHER_END, PLACE, ROUTE, LATITUDE, LONGITUDE, COUNT, CARD, OF_COUNTS, MEASURE, DATE, TIME, BAND),
    *(OCCASION, SEGMENT, DAYS, _words("type kind travel business operating object")),
)
LONGEST_COMPOUND = 40


@lru_cache(maxsize=10_000)
def words_of(label: object) -> tuple[str, ...]:
    """`From Stop`, `from_stop`, `FromStop` and `FROMSTOP` all have the words `from` and `stop`."""
    if not isinstance(label, str):
        return ()
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", label)
    bare = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", spaced)).casefold()
    return tuple(word for run in re.findall(r"[^\W\d_]+|\d+", bare) for word in _parts(run) or [run])


def _parts(run: str, is_first: bool = True) -> list[str] | None:
    """A compound of known words, taken apart. Only an o or a d at its start is a word of one letter."""
    if run in KNOWN and (is_first or len(run) > 1):
        return [run]
    shortest = 1 if is_first and run[0] in "od" else 2
    for length in range(len(run) - 2, shortest - 1, -1) if len(run) <= LONGEST_COMPOUND else ():
        if run[:length] in KNOWN and (rest := _parts(run[length:], is_first=False)):
            return [run[:length], *rest]
    return None


def says(label: object, vocabulary: frozenset[str]) -> bool:
    return not vocabulary.isdisjoint(words_of(label))


def says_only(label: object, vocabulary: frozenset[str]) -> bool:
    """Apart from a year."""
    words = [word for word in words_of(label) if not re.fullmatch(r"(19|20)\d\d", word)]
    return bool(words) and vocabulary.issuperset(words)


def ends_named(label: object) -> list[str]:
    """`origin` and `destination`, in the order in which the label names them."""
    words = [word for word in words_of(label) if word in EITHER_END]
    clear = [word for word in words if word not in VAGUE_ENDS] or words
    return list(dict.fromkeys(end for word in clear for end, names in ENDS.items() if word in names))
