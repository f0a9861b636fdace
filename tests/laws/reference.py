from catalog.reference.snapshot import KINDS
from tests.builders import read_records


def all_records():
    return {kind: read_records(kind) for kind in KINDS}


class ReferenceRules:
    pass
