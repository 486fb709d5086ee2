"""Moving units to and from the house, and learning what became of them."""
