"""What the user sees of any command: the console, progress, and the look of figures."""
