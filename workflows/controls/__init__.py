"""Checks that a desk runs on itself: before an expiry, against the registries, and on its own record."""
