"""Jobs: how one is identified and run, and how many are launched."""
