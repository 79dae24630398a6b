"""A module for each verb. Each imports slow libraries only after it has checked its arguments."""
