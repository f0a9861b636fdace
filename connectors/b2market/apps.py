from connectors.core.registry import Platform


class B2MarketConfig(Platform):
    name = "connectors.b2market"
    verbose_name = "B2Market"
    connector_path = "connectors.b2market.connector.B2Market"
    sandbox_path = "connectors.b2market.sandbox.B2MarketSandbox"
