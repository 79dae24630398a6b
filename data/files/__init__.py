"""Reads a series from a file as people save it, and refuses to guess where two readings differ."""
