"""Calendars: the rule behind the dates of a series, how it is inferred, and the dates that follow."""
