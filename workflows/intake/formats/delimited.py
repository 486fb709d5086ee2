"""Text files, as rows cut at each likely delimiter."""

import csv
import re
from collections.abc import Iterable, Iterator
from functools import partial
from io import StringIO

from delivery.errors import BadInput
from workflows.encoding import Decoded
from workflows.intake.formats import size_limits
from workflows.intake.formats.markup import is_ofx
from workflows.intake.formats.sheet import SAVE_AS, Rows, Sheet, Torn

_CHUNK = 1 << 20
_LONGEST_MENDED = 5_000  # characters of a line, since the search for a memo's end is not linear
_LINE_END = re.compile(r"\r\n?|\n")
_GARBLED_MARK = "\xef\xbb\xbf"  # the byte order mark of UTF-8, read as Windows-1252


def delimited_sheets(name: str, decoded: Decoded, notes: list[str]) -> list[Sheet]:
    text = decoded.text
    _check_size(name, text)
    if text.startswith(_GARBLED_MARK):
        raise BadInput(f"{name} begins as UTF-8, and goes on in another encoding.", SAVE_AS)
    if guessed := decoded.is_windows_1252:
        notes.append(f"{name} is not UTF-8 and was read as Windows-1252: check any accented names.")
    ends_mid_line = text[-1:] not in "\r\n"
    return [Sheet(partial(_rows, text, mark), "", mark, ends_mid_line, guessed) for mark in ",;\t|"]


def _check_size(name: str, text: str) -> None:
    size_limits.check(name, text.count("\n") or text.count("\r"), size_limits.ROWS, "rows")
    for start in range(0, len(text), _CHUNK):
        if not _LINE_END.search(text, start, start + _CHUNK):
            length = min(_CHUNK, len(text) - start)
            size_limits.check(name, length, size_limits.CELL_CHARACTERS, "characters in a cell")


def check_is_a_table(name: str, start: str) -> None:
    if len(re.findall("[\0-\x08\x0e-\x19]", start)) > 2 + len(start) / 50:
        raise BadInput(f"{name} is damaged, or is neither text nor a workbook.", SAVE_AS)
    if is_ofx(start):
        raise BadInput(f"{name} is a bank statement in OFX, not a table.", "Import it as a bank statement.")
    if re.match(r"\s*<(?:\?xml|!doctype|html|table)", start, re.IGNORECASE):
        raise BadInput(f"{name} is a web page or XML, not a table.", SAVE_AS)


def _lines(text: str) -> Iterator[str]:
    """A piece at a time, because StringIO keeps a copy that takes four bytes for each character."""
    start = 0
    while start < len(text):
        line_end = _LINE_END.search(text, start + (1 << 16))
        end = line_end.end() if line_end else len(text)
        yield from StringIO(text[start:end], newline="")
        start = end


def _rows(text: str, delimiter: str) -> Rows:
    lines = _lines(text)
    if f'"{delimiter}"' in text[: 1 << 14]:
        lines = _with_quotes_doubled(lines, delimiter)
    if '"' in text:
        lines = _with_quoted_words_kept(lines, delimiter)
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
            doubled = between.join(text.replace('"', '""') for text in cells)
            yield f'"{doubled}"{line[len(body) :]}'
            continue
        yield line


def _with_quoted_words_kept(lines: Iterable[str], delimiter: str) -> Iterator[str]:
    """Some banks quote a memo, and do not double a pair of quotes inside it. Spaces may follow a cell."""
    gap = re.escape(delimiter)
    end = f" *(?:[{gap}\\r\\n]|$)"
    quoted_whole = f'"(?:[^"]|"")*+"(?={end})'
    sound = re.compile(f'(?: *+(?:{quoted_whole} *|(?!")[^{gap}\\r\\n]*+)(?:{gap}|[\\r\\n]*$))*+')
    memo = re.compile(f'(?<![^{gap}])"((?:[^"]*+"[^"]*+")*?[^"]*+)"(?={end})')
    quote_amid_a_cell = re.compile(f'"(?<=[^"{gap}]")(?=[^"{gap}\\r\\n])')

    def mended(cell: re.Match[str]) -> str:
        is_sound = '"' not in cell[1].replace('""', "")
        return cell[0] if is_sound else '"' + cell[1].replace('"', '""') + '"'

    is_in_a_cell = False  # that began on an earlier line
    for line in lines:
        if line.count('"') % 2:
            is_in_a_cell = not is_in_a_cell
        elif not is_in_a_cell and len(line) < _LONGEST_MENDED and quote_amid_a_cell.search(line):
            line = line if sound.fullmatch(line) else memo.sub(mended, line)
        yield line


def _swallows_a_row(cell: str, delimiter: str, width: int) -> bool:
    return ("\n" in cell or "\r" in cell) and cell.count(delimiter) >= max(width - 1, 1)
