"""Storing what `intake` has read. Each import is one unit of work: all of a file is stored, or none."""
