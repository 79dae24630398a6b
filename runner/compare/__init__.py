"""The work of `compare` and `forecast`: ranks methods on one series or on many, and forecasts with the best."""
