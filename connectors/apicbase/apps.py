from connectors.core.registry import Platform


class ApicbaseConfig(Platform):
    name = "connectors.apicbase"
    verbose_name = "Apicbase"
    connector_path = "connectors.apicbase.connector.Apicbase"
    sandbox_path = "connectors.apicbase.sandbox.ApicbaseSandbox"
