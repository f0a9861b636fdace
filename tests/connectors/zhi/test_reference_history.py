from catalog.models import Changeset
from catalog.writing import Report
from tests.catalog.reference.states import record, there_and_back
from tests.connectors.zhi.account import furnish


def test_a_pull_and_its_reference_data_are_one_changeset_that_can_be_undone(rig):
    furnish(rig.sandbox)

    def pull():
        changeset = rig.run("pull")["changeset"]
        assert Changeset.objects.get().pk == changeset
        return Report(changeset)

    there_and_back(pull)
    assert record("attribute", "finish")["importance"] == 7
