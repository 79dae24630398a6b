"""From overrides to settings to plugins, and from a paper's YAML file to the points of its sweeps."""
