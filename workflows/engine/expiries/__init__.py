"""How an expiry opens, and how it ends when it does not deliver."""
