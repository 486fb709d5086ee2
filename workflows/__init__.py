"""The delivery desk: state machines, engine, store and command line. Private; use the command."""
