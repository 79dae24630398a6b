"""One module a verb. Each imports what is slow to load only once its arguments have passed."""
