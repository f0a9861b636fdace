from connectors.core.models.connections import CodeMapping, Connection
from connectors.core.models.links import Link
from connectors.core.models.runs import Exchange, Run, RunItem

__all__ = ["CodeMapping", "Connection", "Exchange", "Link", "Run", "RunItem"]
