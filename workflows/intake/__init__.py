"""The one reader of users' files. docs/files.md says what it accepts.

`source` turns a file into rows of text, `table` finds the header and reads cells as `columns` describe
them, and `desk_files`, `block_files` and `carb` make records of those. A file with any bad row raises
one `BadInput` that lists them all. What could mean two things is refused.
"""
