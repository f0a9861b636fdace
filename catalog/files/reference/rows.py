"""What a reader of reference data hands to the write."""

from dataclasses import dataclass, field

from catalog.documents.schema import Values
from catalog.files.rows import too_many_cells
from catalog.files.table import Row, Table
from catalog.problems import Problem


@dataclass
class RecordRow:
    number: int
    values: Values
    defaults: Values = field(default_factory=dict)
    """For a new record only. A stored one keeps its own, in every mode."""
    errors: list[Problem] = field(default_factory=list)
    is_implied: bool = False
    """A category that the file only passes on the way to another. A stored one stays as it is."""

    @classmethod
    def of(cls, table: Table, row: Row) -> "RecordRow":
        """With no values yet."""
        problem = too_many_cells(table, row[1])
        return cls(row[0], {}, errors=[problem] if problem else [])


@dataclass
class RecordRows:
    kind: str
    rows: list[RecordRow]
