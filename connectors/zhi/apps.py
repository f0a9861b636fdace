from connectors.core.registry import Platform


class ZhiConfig(Platform):
    name = "connectors.zhi"
    verbose_name = "ZHI"
    connector_path = "connectors.zhi.connector.Zhi"
    sandbox_path = "connectors.zhi.sandbox.server.ZhiSandbox"
