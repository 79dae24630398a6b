"""Series: download and verify, read, generate, window, scale."""
