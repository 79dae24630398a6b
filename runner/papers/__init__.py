"""One package a paper: its published numbers, and its tables, claims and figures."""
