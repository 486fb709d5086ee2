"""The desk's database: its tables, its lock, and the event chain that every change goes through."""
