"""The forecasting models: neural networks, classical methods and baselines."""
