"""What calamine does not tell of an .xlsx sheet: its extent before loading, and cells that mislead.

It gives an error such as #REF!, or a formula that was never worked out, as a blank, and 4% as 0.04.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from xml.etree.ElementTree import fromstring
from zipfile import ZipFile

from workflows.intake.formats import size_limits

Markings = dict[int, dict[int, str]]  # by row and place: "%", or the text to stand in for the cell

_BUILT_IN_PERCENT = {"9", "10"}
_ROW = re.compile(rb'row r="([0-9]+)"')
_FAR_COLUMN = re.compile(rb' r="([A-Z]{2,3})[0-9]')
_CELL = re.compile(rb"<(?:\w+:)?c( [^>]*[^/])>(.*?)</(?:\w+:)?c>", re.DOTALL)
_EMPTY_CELL, _EMPTY_ROW = (
    re.compile(rb"<(?:\w+:)?%b [^<>]*?(?:/>|>\s*</(?:\w+:)?%b>)" % (tag, tag)) for tag in (b"c", b"row")
)
_ATTRIBUTE = re.compile(rb'(\w+)="([^"]*)"')
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_VALUE = re.compile(rb"<(?:\w+:)?v>([^<]+)")


def survey(name: str, archive: ZipFile) -> dict[str, Markings]:
    """Each visible sheet's markings, by title."""
    links = fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.attrib["Id"]: link.attrib["Target"] for link in links}
    percent, found = _percent_styles(archive), {}
    for sheet in fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        link = next((value for key, value in sheet.items() if key.endswith("}id")), None)
        if link and sheet.get("state", "visible") == "visible":
            member = targets[link][1:] if targets[link].startswith("/") else f"xl/{targets[link]}"
            title = sheet.attrib["name"]
            found[title] = _survey_sheet(name, title, _whole_rows(archive, member), percent)
    return found


def _percent_styles(archive: ZipFile) -> set[bytes]:
    if "xl/styles.xml" not in archive.namelist():
        return set()
    styles = fromstring(archive.read("xl/styles.xml"))
    formats = _BUILT_IN_PERCENT | {
        number_format.get("numFmtId")
        for number_format in styles.iterfind("{*}numFmts/{*}numFmt")
        if "%"
        in re.sub(r'"[^"]*"|[\\_*].', "", number_format.get("formatCode", ""))  # a quoted % scales nothing
    }
    used = enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
    return {b"%d" % number for number, style in used if style.get("numFmtId") in formats}


def _whole_rows(archive: ZipFile, member: str) -> Iterator[bytes]:
    with archive.open(member) as part:
        rest = b""
        while chunk := part.read(1 << 22):
            rows, end, rest = (rest + chunk).rpartition(b"row>")
            yield rows + end
            if len(rest) > 1 << 24:
                raise ValueError("no row ends")


def _survey_sheet(name: str, title: str, chunks: Iterator[bytes], percent: set[bytes]) -> Markings:
    markings: Markings = defaultdict(dict)
    height, width = 0, 26
    for chunk in chunks:
        height, width = _extent(_EMPTY_ROW.sub(b"", _EMPTY_CELL.sub(b"", chunk)), height, width)
        size_limits.check_sheet(name, title, height, width)
        if percent or b't="e"' in chunk or _FORMULA.search(chunk):
            for tag, content in _CELL.findall(chunk):
                attributes = dict(_ATTRIBUTE.findall(tag))
                marking = _marking(attributes, content, percent)
                if marking and (at := re.fullmatch(rb"([A-Z]+)([0-9]+)", attributes.get(b"r", b""))):
                    markings[int(at[2])][_place(at[1])] = marking
    return markings


def _extent(chunk: bytes, height: int, width: int) -> tuple[int, int]:
    columns = (_place(letters) + 1 for letters in set(_FAR_COLUMN.findall(chunk)))
    return max([height, *map(int, _ROW.findall(chunk))]), max([width, *columns])


def _marking(attributes: dict[bytes, bytes], content: bytes, percent: set[bytes]) -> str:
    value = _VALUE.search(content)
    if attributes.get(b"t") == b"e":
        return value[1].decode() if value else "#VALUE!"
    if not value and attributes.get(b"t") != b"str" and _FORMULA.search(content):
        return "#FORMULA!"
    return "%" if value and attributes.get(b"s", b"0") in percent else ""


def _place(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**power for power, letter in enumerate(reversed(letters))) - 1
