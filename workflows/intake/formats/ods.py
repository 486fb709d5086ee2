"""The extent of an .ods file's sheets. calamine loads all at once, and aborts if memory runs out."""

from xml.parsers import expat
from zipfile import ZipFile

from workflows.intake.formats import size_limits


def check_extent(name: str, archive: ZipFile) -> None:
    rows = columns = width = filled = earlier = 0
    title = ""

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal rows, columns, width, filled, earlier, title
        kind = tag.rpartition(":")[2]
        given = {key.rpartition(":")[2]: value for key, value in attributes.items()}
        if kind == "table":
            earlier += filled * width
            rows = width = filled = 0
            title = given.get("name", "")
        elif kind == "table-row":
            rows, columns = rows + abs(int(given.get("number-rows-repeated", 1))), 0
        elif kind in ("table-cell", "covered-table-cell"):
            columns += abs(int(given.get("number-columns-repeated", 1)))
            if any("value" in key or key == "formula" for key in given):
                size_limits.check_sheet(name, title, filled := rows, width := max(width, columns), earlier)

    parser = expat.ParserCreate()
    parser.StartElementHandler = start
    with archive.open("content.xml") as content:
        parser.ParseFile(content)
