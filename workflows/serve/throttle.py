"""Slowing down an address that keeps failing to sign in.

Nothing is ever locked, and no person is named, so a stranger cannot keep a checker out. A checker who shares
the stranger's address waits a few seconds at most.
"""

import time
from collections import deque
from collections.abc import Callable

_REMEMBERED_SECONDS = 300
_MOST_REMEMBERED = 10_000
_FREE_TRIES = 10
_STEP_SECONDS, LONGEST_DELAY_SECONDS = 0.5, 5.0


class Throttle:
    def __init__(self, monotonic: Callable[[], float] = time.monotonic) -> None:
        self._monotonic = monotonic
        self._tries = deque[tuple[float, str]](maxlen=_MOST_REMEMBERED)

    def delay_for(self, address: str) -> float:
        """Count a try, and say how many seconds it must wait. Every try has failed until `forgive`."""
        now = self._monotonic()
        earlier = sum(who == address and now - at < _REMEMBERED_SECONDS for at, who in list(self._tries))
        self._tries.append((now, address))
        return min(max(earlier + 1 - _FREE_TRIES, 0) * _STEP_SECONDS, LONGEST_DELAY_SECONDS)

    def forgive(self, address: str) -> None:
        self._tries = deque(
            (attempt for attempt in list(self._tries) if attempt[1] != address), _MOST_REMEMBERED
        )
