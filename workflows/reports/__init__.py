"""What the desk tells people. Reports read the store and never change a state."""
