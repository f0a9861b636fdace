"""Proposals: their list with the diffs, and deciding on them singly or together."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from django.contrib import admin, messages
from django.core.paginator import Paginator
from django.db.models import Count, Max
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.template.defaultfilters import pluralize
from django.urls import reverse
from django.utils.http import urlencode

from catalog.admin.navigation import MenuEntry, add_to_menu
from catalog.admin.pages import AdminPage, number_in, page, url_of
from catalog.admin.records import RecordAdmin
from catalog.admin.wording import diff_rows, field_name, value_text
from catalog.curation import review
from catalog.curation.jobs import start_accepting
from catalog.curation.review import Selection
from catalog.documents.paths import keyed, value_at
from catalog.documents.values import in_language
from catalog.models import Proposal
from catalog.reading import documents_by_code
from catalog.reference.history import History
from catalog.reference.snapshot import current_reference
from catalog.rights import Rights
from catalog.writing import Origin, Source

PAGE_SIZE = 25
# Up to this many proposals are accepted while the reviewer waits.
INLINE_LIMIT = 500
_SHOWN_ERRORS = 5
_LIST = "admin:catalog_proposal_changelist"

add_to_menu(
    MenuEntry(
        "Catalogue",
        "Review",
        "rate_review",
        _LIST,
        "catalog.view_proposal",
        order=40,
        badge=lambda _: Selection().proposals().count(),
    )
)


@admin.register(Proposal)
class ProposalAdmin(RecordAdmin):
    page_template = "admin/catalog/curation/proposal.html"

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> Any:
        return ProposalList.as_view()(request)

    def page_context(self, request: HttpRequest, proposal: Proposal) -> dict[str, Any]:
        return {"card": _cards([proposal])[0]}


class ProposalList(AdminPage):
    permission_required = "catalog.view_proposal"
    template_name = "admin/catalog/curation/review.html"
    title = "Review"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        selection, status = _selection(self.request), self.request.GET.get("status")
        status = status if status in Proposal.Status.values else Proposal.Status.WAITING
        newest = Proposal.objects.aggregate(pk=Max("pk"))["pk"] or 0
        proposals = replace(selection, up_to=newest).proposals(status)
        ordered = proposals.order_by("pk" if status == Proposal.Status.WAITING else "-pk")
        shown = Paginator(ordered, PAGE_SIZE).get_page(self.request.GET.get("page"))
        actors = Selection().proposals(status).values_list("actor").annotate(Count("pk"))
        return super().get_context_data(
            status=status,
            statuses=Proposal.Status.choices,
            selection=selection,
            newest=newest,
            actors=actors.order_by("actor"),
            shown=shown,
            cards=_cards(list(shown)),
        )


@page("catalog/proposal/decide/", "catalog_proposal_decide")
class Decide(AdminPage):
    """A button's name is the decision. Its value is a proposal's id, `ticked` or `all`."""

    permission_required = "catalog.change_proposal"
    http_method_names = ["post"]

    def post(self, request: HttpRequest) -> HttpResponse:
        decisions = ("accept", "force", "reject", "reopen")
        decision = next((each for each in decisions if each in request.POST), "")
        selection = self.selection(request.POST.get(decision, ""))
        actor = request.user.get_username()
        if not decision or selection.ids == []:
            messages.info(request, "Tick the proposals first.")
        elif decision == "reject":
            messages.success(request, f"{_counted(review.reject(selection, actor))} rejected.")
        elif decision == "reopen":
            messages.success(request, f"{_counted(review.reopen(selection))} waiting again.")
        elif selection.proposals().count() > INLINE_LIMIT:
            job = start_accepting(selection, _title(selection), actor, Rights.of(request.user))
            return redirect(url_of(job))
        else:
            self.accept(selection, force=decision == "force")
        kept = {name: request.GET[name] for name in ("q", "actor", "page") if name in request.GET}
        return redirect(f"{reverse(_LIST)}?{urlencode(kept)}")

    def selection(self, which: str) -> Selection:
        if which == "all":
            newest = number_in(self.request.POST.get("newest"))
            return replace(_selection(self.request), up_to=newest)
        ids = self.request.POST.getlist("proposal") if which == "ticked" else [which]
        return Selection(ids=[number_in(each) for each in ids])

    def accept(self, selection: Selection, *, force: bool) -> None:
        request, before = self.request, selection.proposals().count()
        origin = Origin(Source.REVIEW, request.user.get_username(), _title(selection))
        report = review.accept(selection, origin, Rights.of(request.user), force=force)
        if not before:
            messages.info(request, "Someone has decided on that already.")
        if accepted := before - selection.proposals().count():
            messages.success(request, f"{_counted(accepted)} accepted.")
        for error in report.errors[:_SHOWN_ERRORS]:
            messages.error(request, f"{error.code} still waits: {error.message}")
        if len(report.errors) > _SHOWN_ERRORS:
            messages.error(request, f"{report.failed:,} articles could not be changed in all.")


def _selection(request: HttpRequest) -> Selection:
    actor, code = (request.GET.get(name, "").replace("\0", "").strip() for name in ("actor", "q"))
    return Selection(actor=actor, code=code)


def _title(selection: Selection) -> str:
    actors = selection.proposals().order_by("actor").values_list("actor", flat=True).distinct()
    return f"Accept proposals from {', '.join(actors[:10])}"


def _counted(count: int) -> str:
    return f"{count:,} proposal{pluralize(count)}"


def _cards(proposals: Sequence[Proposal]) -> list[dict[str, Any]]:
    reference = current_reference()
    history = History(reference)
    stored = documents_by_code({proposal.code for proposal in proposals})

    def conflicts(proposal: Proposal) -> list[str]:
        now = keyed(stored.get(proposal.code, {}))
        return [
            f"{field_name(each.path, reference)} has been changed since, and is now "
            f"“{value_text(each.path, value_at(now, each.path), reference) or 'empty'}”."
            if each.path
            else each.message
            for each in review.conflicts(proposal, stored.get(proposal.code), history)
        ]

    return [
        {
            "proposal": proposal,
            "name": in_language(value_at(proposal.after or proposal.before, ("name",))),
            "exists": proposal.code in stored,
            "rows": diff_rows(proposal.before, proposal.after, history.on(proposal.created_at)),
            "conflicts": conflicts(proposal) if proposal.status == Proposal.Status.WAITING else [],
        }
        for proposal in proposals
    ]
