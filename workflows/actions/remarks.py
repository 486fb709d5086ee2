"""A result's note that may name an option.

JSON has the note as a terminal's text. Only a server's stored outcome has the pieces, because the page that
shows an outcome reads it back from the database.
"""

from typing import Annotated, Any

from pydantic import (
    PlainSerializer,
    SerializationInfo,
    ValidatorFunctionWrapHandler,
    WithJsonSchema,
    WrapValidator,
)

from workflows.flags import Flag, Sentence

IN_PIECES = {"in_pieces": True}  # pydantic's context, for writing a stored outcome


def _read(value: Any, as_text: ValidatorFunctionWrapHandler) -> Any:
    if isinstance(value, list):
        return Sentence(*(piece if isinstance(piece, str) else Flag(**piece) for piece in value))
    return value if isinstance(value, Sentence) else as_text(value)


def _written(remark: str, info: SerializationInfo) -> Any:
    if isinstance(remark, Sentence) and info.context == IN_PIECES:
        return [piece._asdict() if isinstance(piece, Flag) else piece for piece in remark.pieces]
    return str(remark)


Remark = Annotated[str, WrapValidator(_read), PlainSerializer(_written), WithJsonSchema({"type": "string"})]
