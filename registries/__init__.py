"""The registries: one adapter interface, its adapters, and the mocks.

The names here are what the author of an adapter needs; `registries.contract` holds its tests.
"""

from registries.adapter import (
    Adapter,
    Condition,
    Instruction,
    NotReached,
    OutcomeUnknown,
    Record,
    RegistryError,
)

__all__ = ["Adapter", "Condition", "Instruction", "NotReached", "OutcomeUnknown", "Record", "RegistryError"]
