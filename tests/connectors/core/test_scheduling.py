from datetime import timedelta

from django.db.models import F
from django.utils import timezone

from catalog.models import Job
from catalog.querying.filters import select_articles
from connectors.core.models import Exchange, Run
from connectors.core.readiness import reasons_of, states_of
from connectors.core.scheduling import drop_old_exchanges, queue_due_runs
from tests.builders import put, run_queued_jobs


def sweep():
    """The kinds of run that one sweep queues. They are then carried out."""
    known = list(Run.objects.values_list("pk", flat=True))
    queue_due_runs()
    queue_due_runs()
    run_queued_jobs()
    return list(Run.objects.exclude(pk__in=known).values_list("kind", flat=True))


def test_an_automatic_connection_runs_once_for_an_edit_and_then_rests(rig):
    put(rig.article("A", "Apple"))
    assert sweep() == []
    rig.connect(schedule="automatic")
    assert (sweep(), sweep()) == (["push"], [])
    put({"code": "A", "name": "Pear"})
    assert (sweep(), sweep()) == (["push"], [])
    assert rig.offered() == {"A": "Pear"}


def test_intervals_run_each_direction_when_its_time_has_come(rig):
    rig.connect(schedule="15m", pull_schedule="1h")
    assert (sweep(), sweep(), sweep()) == (["pull"], ["push"], [])
    Job.objects.update(created_at=F("created_at") - timedelta(minutes=16))
    assert (sweep(), sweep()) == (["push"], [])


def test_an_outage_is_retried_later_and_mailed_once(rig, mailoutbox):
    put(rig.article("A", "Apple"))
    rig.connect(schedule="automatic", notify="buyer@example.com")
    rig.sandbox.misbehave("503", times=1000)
    for _ in range(4):
        assert (sweep(), sweep()) == (["push"], [])
        rig.connection.note(retry_at=timezone.now())
    assert [mail.subject for mail in mailoutbox] == ["The connection shop keeps failing"]
    rig.sandbox.behave()
    assert (sweep(), rig.offered()) == (["push"], {"A": "Apple"})


def test_a_paused_connection_waits_until_its_settings_are_saved(rig):
    put(rig.article("A", "Apple"))
    rig.connect(schedule="automatic", api_key="wrong")
    sweep()
    rig.connection.note(retry_at=timezone.now())
    assert (sweep(), "refused the login" in rig.connection.trouble) == ([], True)
    rig.connect()
    assert (sweep(), rig.offered()) == (["push"], {"A": "Apple"})


def test_requests_are_kept_for_the_set_time(rig):
    put(rig.article("A", "Apple"))
    rig.run()
    Exchange.objects.filter(url__endswith="login").update(at=F("at") - timedelta(days=15))
    drop_old_exchanges()
    assert '"name":"Apple"' in Exchange.objects.get().request


def test_readiness_follows_edits_on_a_manual_connection_and_nothing_is_sent(rig):
    case = [{"code": "case", "quantity": 6}]
    put(rig.article("A", "Apple"), {"code": "B", "name": "B"})
    put({"code": "C", "name": "C", "logistics_units": case})
    assert sweep() == []
    assert states_of(rig.connection) == {"waiting": 1, "blocked": 2}
    assert [each[:2] for each in reasons_of(rig.connection)] == [
        ("no_category", 2),
        ("no_net_weight", 1),
    ]
    assert select_articles({"sync.shop.reason": "no_net_weight"}).get().code == "C"
    put({"code": "B", "categories": {"main": ["fruit"]}})
    sweep()
    assert select_articles({"sync": "blocked"}).get().code == "C"
    assert (rig.sandbox.requests, Job.objects.count()) == ([], 1)
