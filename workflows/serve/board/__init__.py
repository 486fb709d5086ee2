"""The board: a read-only web page of the desk, with `/healthz` and `/metrics`."""
