"""What sellers offer, and the checks on it."""
