"""Ensembles of small generators, whose states and gains are searched while their weights stay fixed."""
