"""A seeded simulator of the whole desk, and an auditor. docs/exactly-once.md gives the method."""
