"""The demo: a made-up wholesaler, connected to a sandbox of every platform."""
