"""The command line, jobs, the result store, tracking and the report."""
