"""The delivery rules. Pure: no database, network or clock."""
