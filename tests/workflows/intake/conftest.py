import openpyxl
import pytest

from delivery.errors import BadInput
from delivery.rulebook import Rulebook


@pytest.fixture
def save(tmp_path):
    """Writes text, bytes, or a workbook given as rows or as rows by sheet title."""

    def save(content, encoding="utf-8"):
        if isinstance(content, str | bytes):
            path = tmp_path / "file.csv"
            path.write_bytes(content.encode(encoding) if isinstance(content, str) else content)
            return path
        book = openpyxl.Workbook()
        book.remove(book.active)
        for title, rows in (content if isinstance(content, dict) else {"Sheet1": content}).items():
            sheet = book.create_sheet(title)
            for row in rows:
                sheet.append(row)
        book.save(tmp_path / "file.xlsx")
        return tmp_path / "file.xlsx"

    return save


@pytest.fixture
def read(save):
    def read(reader, content, **options):
        path = content if hasattr(content, "stat") else save(content)
        return reader(path, Rulebook.standard(), **options)

    return read


@pytest.fixture
def refusal(read):
    def refusal(reader, content, **options):
        with pytest.raises(BadInput) as caught:
            read(reader, content, **options)
        assert caught.value.advice
        return caught.value

    return refusal


@pytest.fixture
def faults(refusal):
    """Where the problems are, as (row, column)."""
    return lambda *given, **options: [problem[1:3] for problem in refusal(*given, **options).problems]
