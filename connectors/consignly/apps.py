from connectors.core.registry import Platform


class ConsignlyConfig(Platform):
    name = "connectors.consignly"
    verbose_name = "Consignly"
    connector_path = "connectors.consignly.connector.Consignly"
    sandbox_path = "connectors.consignly.sandbox.ConsignlySandbox"
