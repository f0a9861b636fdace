"""Looking after a hub: its status, backups and pruning."""
