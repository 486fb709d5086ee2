"""Working out a view once for all who ask, and again only when there is a new event or a new minute."""

import threading
from collections.abc import Callable, Hashable
from typing import Any, TypeVar, cast

from workflows.app.office import Office

View = TypeVar("View")

_MOST_KEPT = 16


class Remembered:
    def __init__(self) -> None:
        self._views: dict[Hashable, Any] = {}
        self._working = threading.RLock()  # one view may be made from another

    def view(self, office: Office, name: Hashable, work_out: Callable[[], View]) -> View:
        """The remembered view, which is worked out first if it is missing or out of date.

        Callers who ask in the meantime wait for the view, and hold no connection while they wait.
        """
        with office.desk.read() as ledger:
            key = name, office.desk.store, ledger.moment  # edited settings come with a new store
        if (view := self._views.get(key)) is None:
            with self._working:
                if (view := self._views.get(key)) is None:
                    view = work_out()
                    self._views = dict([*self._views.items(), (key, view)][-_MOST_KEPT:])
        return cast(View, view)
