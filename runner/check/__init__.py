"""Reruns a part of each paper, and compares it with a baseline."""
