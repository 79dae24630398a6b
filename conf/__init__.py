"""The YAML groups that compose into jobs."""
