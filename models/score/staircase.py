"""Each pair's mean journey. As the moment of setting out passes, its best journey changes in steps."""

from transitplan.models.common.kernels import Array, kernel, step, whole
from transitplan.models.score.problem import NEVER, Boardings, Connections, Pairs
from transitplan.models.score.scan import Values

# The columns of the sums over the window. The first four are times.
WAIT, RIDE, WALK, CHANGE, CHANGES, DIRECT, BY_VEHICLE = range(7)
SUMS = 7


@kernel
def add_journeys(
    connections: Connections,
    values: Values,
    boardings: Boardings,
    pairs: Pairs,
    window: int,
    cap: int,
    sums: Array,
) -> None:
    """Integrates over the moments at which a journey by vehicle beats walking and keeps within the cap."""
    for pair in range(len(pairs.origin)):
        origin, lane, longest = pairs.origin[pair], pairs.lane[pair], min(pairs.on_foot[pair] - 1, cap)
        last = boardings.first[origin + 1]
        best, best_value, best_walk, until = whole(-1), whole(NEVER), whole(-1), window
        # One more round closes the earliest step.
        for option in range(boardings.first[origin], last + 1):
            connection, value, walk, leave = whole(-1), whole(-1), whole(0), whole(0)
            if option < last:
                connection, walk = whole(boardings.connection[option]), whole(boardings.walk[option])
                value = whole(values.waiting[connection, lane])
                if value > best_value or (value == best_value and walk > best_walk):
                    continue
                leave = min(connections.departure[connection] - walk, window)
            if best >= 0 and leave < until:
                _add_step(connections, values, best, lane, best_walk, (leave, until), longest, sums[pair])
            best, best_value, best_walk, until = connection, value, walk, leave


@step
def _add_step(
    connections: Connections,
    values: Values,
    connection: int,
    lane: int,
    first_walk: int,
    moments: tuple[int, int],
    longest: int,
    sums: Array,
) -> None:
    """Retraces the journey of who waits for this connection: the first vehicle that is as good as any."""
    value = whole(values.waiting[connection, lane])
    connection = _boarded(connections, values, connection, lane)
    leave, ride, changes = connections.departure[connection] - first_walk, whole(0), whole(0)
    while True:
        ride -= connections.departure[connection]
        rest = values.aboard[connection, lane]
        while values.aboard[connections.onward[connection], lane] == rest:
            connection = whole(connections.onward[connection])
        last_walk = values.last_walk[connections.head[connection], lane]
        ride += connections.arrival[connection]
        if connections.arrival[connection] + last_walk == rest:
            break
        change = connections.first_change[connection]
        while values.waiting[connections.changes[change], lane] + connections.penalty != rest:
            change += 1
        connection = _boarded(connections, values, whole(connections.changes[change]), lane)
        changes += 1

    end, walk = value - changes, first_walk + last_walk
    since, until = max(moments[0], end - longest), moments[1]
    if since < until:
        length = float(until - since)
        sums[WAIT] += length * (leave - (since + until) / 2)
        sums[RIDE] += length * ride
        sums[WALK] += length * walk
        sums[CHANGE] += length * (end - leave - ride - walk)
        sums[CHANGES] += length * changes
        sums[DIRECT] += length * (changes == 0)
        sums[BY_VEHICLE] += length


@step
def _boarded(connections: Connections, values: Values, connection: int, lane: int) -> int:
    while values.aboard[connection, lane] != values.waiting[connection, lane]:
        connection = whole(connections.later[connection])
    return connection
