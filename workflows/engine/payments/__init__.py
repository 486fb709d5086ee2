"""Money: booking what a bank has moved, and what may be paid out."""
