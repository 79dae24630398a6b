"""What computes a forecast."""
