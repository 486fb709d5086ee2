"""`delivery run`, which stops itself with SIGSTOP just `before` or `after` it commits its first claim."""

import signal
import sys
import threading

from workflows.cli.entry import main
from workflows.store.database import Store


def pause_at_claim(moment):
    commit = Store.commit

    def pausing(store, connection):
        if not connection.exec_driver_sql("SELECT 1 FROM transfer WHERE state = 'sending'").first():
            return commit(store, connection)
        Store.commit = commit
        if moment == "after":
            commit(store, connection)
        signal.pthread_kill(threading.get_ident(), signal.SIGSTOP)
        return commit(store, connection) if moment == "before" else None

    Store.commit = pausing


if __name__ == "__main__":
    pause_at_claim(sys.argv[1])
    sys.exit(main(["run"]))
