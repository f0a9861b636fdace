"""Plan, send, confirm; pull; check. Sync compares state, so any run can simply be run again."""
