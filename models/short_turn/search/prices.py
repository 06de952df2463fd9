"""How an annealing goes from hot and lenient to cold and strict."""

from collections.abc import Iterator
from typing import NamedTuple

from transitplan.models.common.cooling import between, progress_of
from transitplan.models.common.deadline import Deadline

HOT, COLD = 0.015, 0.0002  # shares of the waiting for each service
CHEAP, DEAR = 3.0, 40.0  # multiples of the waiting for each train-minute
# What a hold, skip or service must save to be kept: a share of the temperature, and of the waiting for each
# service.
CLUTTER_PER_DEGREE, LEAST_CLUTTER_PRICE = 0.3, 2 * COLD


class Stakes(NamedTuple):
    """Waiting falls about as the fleet grows, so this is what one more service or minute would save."""

    per_service: float
    per_train_minute: float

    def prices(self, progress: float, heat: float) -> tuple[float, float, float]:
        """The temperature, and the prices of violation and clutter. More `heat` starts hotter."""
        return self.at(between(HOT * heat, COLD, progress), between(CHEAP / heat, DEAR, progress))

    def at(self, warmth: float, strictness: float) -> tuple[float, float, float]:
        """The same three, for a share of `per_service` and a multiple of `per_train_minute`."""
        temperature, price = self.per_service * warmth, self.per_train_minute * strictness
        return temperature, price, CLUTTER_PER_DEGREE * temperature + LEAST_CLUTTER_PRICE * self.per_service


def slices(trials: float, most: float, deadline: Deadline) -> Iterator[tuple[int, float]]:
    """The trials of each call of a kernel, and the progress before it."""
    count, seconds, done, progress = int(min(most, trials / 50)) + 1, deadline.remaining, 0, 0.0
    while progress < 1 and not deadline():
        yield count, progress
        done += count
        progress = progress_of(done, trials, deadline.remaining, seconds)
