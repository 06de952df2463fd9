"""The services that a short-turn schedule is compared with. Their figures have the name as a prefix."""

# Those that an operator would run come first.
RIVALS = {
    "today": "today's trips",
    "hourly": "the best even headway for each hour",
    "periodic": "the periodic timetable",
    "baseline": "the best even-headway service",
}
# The baseline has all figures, and the others these.
COMPARED = (
    *("waiting_minutes", "journey_minutes", "worst_stop_wait_minutes"),
    *("left_behind_passengers", "train_km", "trains"),
)
