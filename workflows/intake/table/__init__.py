"""From text cells to typed rows."""
