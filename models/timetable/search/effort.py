"""How long a search goes on."""

from transitplan.models.common.deadline import Deadline
from transitplan.models.timetable.search.trial import Trial
from transitplan.schemas.settings import Settings

# With an iteration limit there are always this many, so that the thread count has no say in the result.
REPEATABLE_WORKERS = 2
A_DAY = 86_400


class Effort:
    """Counted in moves if there is an iteration limit, else by the clock."""

    def __init__(self, settings: Settings, deadline: Deadline) -> None:
        self.deadline, self.threads = deadline.within(A_DAY), settings.search.thread_count
        self.seed, self.move_limit = settings.search.seed, settings.timetable.iterations
        self._seconds, self._moves = self.deadline.remaining, 0

    @property
    def progress(self) -> float:
        if self.deadline():
            return 1
        return (
            self._moves / self.move_limit if self.move_limit else 1 - self.deadline.remaining / self._seconds
        )

    def grant(self, trial: Trial) -> Trial:
        moves = min(trial.moves, self.move_limit - self._moves) if self.move_limit else trial.moves
        self._moves += moves
        return trial._replace(moves=moves)
