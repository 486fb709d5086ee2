"""Text files: which encoding, and rows cut at each likely delimiter."""

import codecs
import csv
import io
import re
from collections.abc import Iterable, Iterator
from functools import partial
from typing import Any, BinaryIO

from delivery.errors import BadInput
from workflows.intake.formats import size_limits
from workflows.intake.formats.sheet import SAVE_AS, Rows, Sheet, Torn

_CHUNK = 1 << 20
_MARKS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def delimited_sheets(name: str, file: BinaryIO, notes: list[str]) -> list[Sheet]:
    for encoding in _encodings(file):
        try:
            ends_mid_line = _survey(name, _chunks(file, encoding))
        except UnicodeError:
            continue
        if guessed := encoding == "cp1252":
            notes.append(f"{name} is not UTF-8 and was read as Windows-1252: check any accented names.")
        rows = partial(_rows, file, encoding)
        return [Sheet(partial(rows, mark), "", mark, ends_mid_line, guessed) for mark in ",;\t|"]
    raise BadInput(f"{name} is damaged, or is not text in UTF-8, UTF-16 or Windows-1252.", SAVE_AS)


def _encodings(file: BinaryIO) -> list[str]:
    file.seek(0)
    start = file.read(512)
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return [encoding]
    for zeros, encoding in (start[1::2], "utf-16-le"), (start[::2], "utf-16-be"):
        if zeros.count(0) > len(start) / 3:
            return [encoding]
    return ["utf-8", "cp1252"]


def _chunks(file: BinaryIO, encoding: str) -> Iterator[str]:
    file.seek(0)
    return codecs.iterdecode(iter(partial(file.read, _CHUNK), b""), encoding)


def _survey(name: str, chunks: Iterator[str]) -> bool:
    """Refuse early what is no table or too long a one. Returns whether the last line lacks its ending."""
    lines, last = 0, ""
    for chunk in chunks:
        if not last:
            _check_start(name, chunk[:2000])
        endings = chunk.count("\n") or chunk.count("\r")
        if not endings:
            size_limits.check(name, len(chunk), size_limits.CELL_CHARACTERS, "characters in a cell")
        lines, last = lines + endings, chunk[-1]
        size_limits.check(name, lines, size_limits.ROWS, "rows")
    return last not in "\r\n"


def _check_start(name: str, start: str) -> None:
    if len(re.findall("[\0-\x08\x0e-\x19]", start)) > 2 + len(start) / 50:
        raise BadInput(f"{name} is neither text nor a workbook.", SAVE_AS)
    if re.match(r"\s*<(?:\?xml|!doctype|html|table)", start, re.IGNORECASE):
        raise BadInput(f"{name} is a web page or XML, not a table.", SAVE_AS)


class _Pass(io.RawIOBase):
    """One reading of a file. It keeps its own place, since another may begin while it is under way."""

    def __init__(self, file: BinaryIO) -> None:
        self._file, self._place = file, 0

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        self._file.seek(self._place)
        read = self._file.read(len(buffer))
        buffer[: len(read)] = read
        self._place += len(read)
        return len(read)


def _rows(file: BinaryIO, encoding: str, delimiter: str) -> Rows:
    text = io.TextIOWrapper(io.BufferedReader(_Pass(file)), encoding, newline="")
    file.seek(0)
    quoted = f'"{delimiter}"' in file.read(1 << 14).decode(encoding, "ignore")
    lines = _with_quotes_doubled(text, delimiter) if quoted else text
    reader, line = csv.reader(lines, delimiter=delimiter, skipinitialspace=True), 0
    try:
        for cells in reader:
            line += 1
            if reader.line_num != line:
                line = reader.line_num
                if any(_swallows_a_row(cell, delimiter, len(cells)) for cell in cells):
                    raise Torn("a quotation mark is not closed, so one cell runs on into the rows below")
            yield cells
    except csv.Error:
        limit = f"{size_limits.CELL_CHARACTERS:,} characters"
        raise Torn(f"a cell is longer than the limit of {limit}, or a quotation mark is not closed") from None


def _with_quotes_doubled(lines: Iterable[str], delimiter: str) -> Iterator[str]:
    """The Climate Action Reserve quotes every cell, and does not double the quotes inside one."""
    between, width, gap = f'"{delimiter}"', 0, re.escape(delimiter)
    cell = f'(?:"(?:[^"]|"")*+"|[^"{gap}]*+)'
    sound = re.compile(f"{cell}(?:{gap}{cell})*+")
    for line in lines:
        if line.count(between) + 1 < width:  # some cell is bare, as EPA's numbers are
            yield line
            continue
        body = line.rstrip(f"\r\n{delimiter}")
        cells = body[1:-1].split(between) if body[:1] == '"' == body[-1:] else []
        if body.count('"') == 2 * len(cells):
            width = max(width, len(cells))
        elif len(cells) == width > 1 and not sound.fullmatch(body):
            doubled = between.join(each.replace('"', '""') for each in cells)
            yield f'"{doubled}"{line[len(body) :]}'
            continue
        yield line


def _swallows_a_row(cell: str, delimiter: str, width: int) -> bool:
    return ("\n" in cell or "\r" in cell) and cell.count(delimiter) >= max(width - 1, 1)
