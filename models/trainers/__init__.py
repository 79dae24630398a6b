"""The trainers, which fit a model to data."""
