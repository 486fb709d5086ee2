"""What kind of value a field of an action takes, for the front ends that ask for it."""

from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from workflows.actions.files import Named


def plain(annotation: Any) -> Any:
    """The type inside `X | None` and `Annotated[X, ...]`."""
    if get_origin(annotation) is Annotated:
        return plain(get_args(annotation)[0])
    if get_origin(annotation) in (Union, UnionType):
        return plain(next(member for member in get_args(annotation) if member is not NoneType))
    return annotation


def is_list(annotation: Any) -> bool:
    return get_origin(plain(annotation)) is list


def of_each(annotation: Any) -> Any:
    """The type of a list's items, or of a single value."""
    kind = plain(annotation)
    return plain(get_args(kind)[0]) if is_list(kind) else kind


def file_class(annotation: Any) -> type[Named] | None:
    kind = of_each(annotation)
    return kind if isinstance(kind, type) and issubclass(kind, Named) else None


def choices(annotation: Any) -> tuple[str, ...]:
    kind = of_each(annotation)
    return get_args(kind) if get_origin(kind) is Literal else ()
