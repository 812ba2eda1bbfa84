"""The built-in question families. Each file sets `FAMILY`, and is found by its place here."""
