"""`compare`: ranks methods on one series or on many, and recommends one."""
