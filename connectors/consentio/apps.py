from connectors.core.registry import Platform


class ConsentioConfig(Platform):
    name = "connectors.consentio"
    verbose_name = "Consentio"
    connector_path = "connectors.consentio.connector.Consentio"
    sandbox_path = "connectors.consentio.sandbox.ConsentioSandbox"
