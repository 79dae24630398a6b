"""MLflow and its dashboard, which only mirror what is stored."""
