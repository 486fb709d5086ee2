"""`serve`: the scheduler, its alarms and the board."""
