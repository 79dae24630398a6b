"""Turns stored results into tables, verdicts and one HTML page."""
