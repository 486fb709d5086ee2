"""What every table is: sqlmodel declares its columns, and its rows are plain objects that note their changes.

The ORM's mapping is left out. With it, reading, loading and writing rows was a desk's largest cost.
"""

from collections.abc import Callable
from operator import itemgetter
from typing import Any, ClassVar, Self

from sqlalchemy import Table
from sqlmodel import SQLModel
from sqlmodel.main import SQLModelMetaclass

CHANGES = "_changes"  # where a row that is in the database keeps its unit of work's


class Changes(dict["Stored", dict[str, Any]]):
    """By row, the values that it had when it was last read or written."""

    ended = False


class _Unmapped(SQLModelMetaclass):
    """A class's attributes stay the columns that sqlmodel made of its fields, for use in queries."""

    def __init__(cls: Any, *_: Any, table: bool = False, **__: Any) -> None:
        if table:
            fields = cls.model_fields
            for name in fields:
                getattr(cls, name).name = getattr(cls, name).key = name
            parts = *(getattr(cls, name) for name in fields), *getattr(cls, "__table_args__", ())
            cls.__table__ = Table(cls.__tablename__, cls.metadata, *parts)
            cls.key_of = itemgetter(*cls.__table__.primary_key.columns.keys())
            cls.factories = {name: it.default_factory for name, it in fields.items() if it.default_factory}
            cls.defaults = {name: None if it.is_required() else it.default for name, it in fields.items()}

    def __clause_element__(cls: Any) -> Any:
        """In a statement, the class stands for its table."""
        return cls.__table__


class Stored(SQLModel, metaclass=_Unmapped):
    """Nothing is validated here: input is validated at the edge, and the database has the last word."""

    model_config = {"defer_build": True}  # no validator is needed, and each is slow to make

    __table__: ClassVar[Table]
    key_of: ClassVar[Any]  # picks the primary key from a dict of cells
    defaults: ClassVar[dict[str, Any]]
    factories: ClassVar[dict[str, Callable[[], Any]]]

    # A unit of work has one object for each row.
    __eq__, __hash__ = object.__eq__, object.__hash__

    def __new__(cls, **_: Any) -> Self:
        return object.__new__(cls)

    def __init__(self, **cells: Any) -> None:
        made = {name: make() for name, make in self.factories.items()}
        self.__dict__.update(self.defaults | made | cells)
        if len(self.__dict__) > len(self.defaults):
            raise TypeError(f"{type(self).__name__} has no column {min(cells.keys() - self.defaults)}")

    def __setattr__(self, name: str, value: Any) -> None:
        cells = self.__dict__
        if cells[name] is value and type(value) in (dict, list):  # as `|=` does, unnoticed
            raise RuntimeError(f"{name} was changed in place: assign a new one")
        if cells[name] != value and (changes := cells.get(CHANGES)) is not None:
            if changes.ended:
                raise RuntimeError(f"{name} was set after its unit of work had ended")
            changes.setdefault(self, {}).setdefault(name, cells[name])
        cells[name] = value

    def __repr_args__(self) -> Any:
        return self.cells().items()

    def cells(self) -> dict[str, Any]:
        return {name: self.__dict__[name] for name in self.defaults}

    def but(self, **cells: Any) -> Self:
        """A copy that is not stored."""
        return type(self)(**self.cells() | cells)
