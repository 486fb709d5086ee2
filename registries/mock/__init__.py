"""Simulated registries: real HTTP applications with their own durable books."""

from registries.mock.access import token
from registries.mock.admin import Admin
from registries.mock.app import Mocks
from registries.mock.transport import EMBEDDED_URL, embedded

__all__ = ["EMBEDDED_URL", "Admin", "Mocks", "embedded", "token"]
