import pytest

from tests.formats.refusals import faults_of
from transitplan.formats.demand.counts.file import read_count_file

ON_AND_OFF = {("A", "boardings"): 60, ("A", "alightings"): 5, ("E", "boardings"): 8, ("E", "alightings"): 63}
FORMS = {
    "plain": "stop_id,boardings,alightings\nA,60,5\nE,8,63\n",
    "title and total": "APC report\n\nSeq,Stop Name,Avg Ons,Avg Offs,Trips\n"
    "1,A,60,5,9\n2,E,8,63,9\n,Total,68,68,18\n",
    "german": "Haltestelle;Einsteiger;Aussteiger\nA;60,0;5\nE;8;63\n",
    "columns for days": "stop,sat_on,sat_off,wkdy_on,wkdy_off\nA,1,1,60,5\nE,1,1,8,63\n",
    "rows for days": "stop,day_type,ons,offs\nA,Weekday,60,5\nE,Weekday,8,63\nA,Sunday,1,1\n",
    "a row for on and one for off": "stop,type,count\nA,Boarding,60\nA,Alighting,5\n"
    "E,Boarding,8\nE,Alighting,63\n",
    "by route and way": "route,direction,stop,on,off\n1,N,A,50,5\n1,S,A,10,0\nAll,,A,60,5\n1,N,E,8,63\n",
    "by hour": "stop,on_07,on_08,off_07,off_08\nA,40,20,5,0\nE,8,-,3,60\n",
}


@pytest.fixture
def count(reading_of):
    def totals(text, by=("stop", "kind"), **options):
        rows = read_count_file(reading_of(text, by_stop=True, **options), bool)
        return rows.groupby(list(by))["passengers"].sum().to_dict()

    return totals


@pytest.mark.parametrize("form", FORMS)
def test_counts_read_the_same_in_every_form(count, form):
    assert count(FORMS[form]) == ON_AND_OFF


def test_entries_and_exits_are_counts_at_gates_unless_the_user_says_otherwise(count):
    text = "station,entries,exits\nA,60,5\n"
    assert count(text) == {("A", "entries"): 60, ("A", "exits"): 5}
    assert count(text, columns={"boardings": "entries"}) == {("A", "boardings"): 60}


def test_a_list_of_taps_is_counted_by_rows(count):
    text = "card_no,time,stop_id,route\n77,07:04,A,1\n78,07:11,A,1\n79,07:48,A,2\n"
    assert count(text, by=("route", "start")) == {("1", 420): 2, ("2", 465): 1}


@pytest.mark.parametrize(
    ("text", "remedy"),
    [
        ("stop_id,stop_name\nA,Alder\nE,Elm\n", "--columns boardings=NAME"),
        ("stop_id,am_ons,pm_ons\nA,1,2\n", "--columns boardings=NAME"),
        ("stop_id,alightings\nA,1\n", "--columns boardings=NAME"),
        ("p,boardings\nA,1\n", "--columns stop=NAME. The headers are: p, boardings."),
        ("stop_id,month,boardings\nA,May,1\nA,June,2\n", "--where month=May"),
    ],
)
def test_a_refusal_names_the_option_that_settles_it(count, text, remedy):
    assert remedy in faults_of(count, text)[0].remedy
