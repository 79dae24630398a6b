"""Dates: how they are spelled, the calendar that a series' dates keep, and the dates that follow it."""
