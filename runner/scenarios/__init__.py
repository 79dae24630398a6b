"""Scenarios decide what a model sees when, and score it. They alone touch test data."""
