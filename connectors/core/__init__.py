"""What all connectors share: connections, links, runs, the engine and the HTTP client."""
