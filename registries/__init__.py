"""The registries: one adapter interface, its adapters, and the mocks."""
