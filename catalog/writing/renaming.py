"""Giving an article or a category another code: one changeset, all or nothing."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any

from django.db import transaction
from django.db.models import F, Max
from django.utils import timezone

from catalog.documents import values
from catalog.documents.merging import Mode
from catalog.documents.renaming import Rename
from catalog.documents.schema import MAIN_TREE, Document, Values
from catalog.models import Article, CatalogState, Category, Changeset, FormerCode, Revision
from catalog.models.history import Action
from catalog.problems import HubError, shown
from catalog.querying.lineage import history_of, successors
from catalog.reading import documents_at, documents_by_code
from catalog.reference.mentions import holders
from catalog.reference.snapshot import current_reference
from catalog.writing.entries import Origin, Reviser, WriteOptions
from catalog.writing.families import followers_of
from catalog.writing.recording import Recorder
from catalog.writing.reference_changes import changing_records
from catalog.writing.report import Report
from catalog.writing.writer import Observer, Progress, Writer

Guard = Callable[[Reviser], Mode | Reviser]


def _unguarded(reviser: Reviser) -> Reviser:
    return reviser


def rename_article(
    old: str, new: str, origin: Origin, *, dry_run: bool = False, guard: Guard = _unguarded
) -> Report:
    """Raises HubError if it cannot be done. If the report has errors, nothing changed either."""
    rename = Rename("article", _cleaned(values.code, old), _cleaned(values.code, new))
    return _Renaming(rename, origin, guard).run(dry_run=dry_run)


def rename_category(
    old: str,
    new: str,
    origin: Origin,
    *,
    tree: str | None = None,
    dry_run: bool = False,
    guard: Guard = _unguarded,
) -> Report:
    """As `rename_article`. Without `tree`, it is the main one or the only one with that code."""
    old, new = (_cleaned(values.reference_code, code) for code in (old, new))
    rename = Rename("category", old, new, tree or _tree_with(old))
    return _Renaming(rename, origin, guard).run(dry_run=dry_run)


def undo_rename(
    changeset: Changeset,
    origin: Origin,
    *,
    dry_run: bool,
    guard: Guard,
    observer: Observer | None,
    progress: Progress | None,
) -> Report:
    done = _rename_in(changeset)
    with transaction.atomic():
        CatalogState.lock()
        now = _code_today(changeset, done)
        if now == done.old:
            return Report(unchanged=1, dry_run=dry_run)
        if now != done.new:
            fate = f"renamed again, to {shown(now)}" if now else "removed"
            what = f"The {done.kind} {shown(done.new)}"
            raise HubError(f"{what} has been {fate} since. Undo that first.")
        renaming = _Renaming(done.reversed(), origin, guard, observer, progress)
        return renaming.run(dry_run=dry_run)


def renames_since(changeset: Changeset) -> list[Rename]:
    """Oldest first."""
    later = Changeset.objects.filter(pk__gt=changeset.pk, renamed__isnull=False)
    return [_rename_in(each) for each in later.order_by("pk")]


def with_todays_codes(
    code: str, changes: list[Any], renames: Iterable[Rename]
) -> tuple[str, list[Any]]:
    """An article's code and its reversed changes, newest first, as if they came after `renames`.

    A change holds the documents `old` and `new`. It is None where it has been pruned.
    """
    for rename in renames:
        if rename.kind == "article" and code == rename.old:
            if changes[0] and changes[0]["old"] is None:
                continue  # It was removed, so what has been renamed is another article.
            code = rename.new
        changes = [
            each and each | {key: rename.applied(each[key]) for key in ("old", "new") if each[key]}
            for each in changes
        ]
    return code, changes


@dataclass
class _Renaming:
    rename: Rename
    origin: Origin
    guard: Guard
    observer: Observer | None = None
    progress: Progress | None = None

    def run(self, *, dry_run: bool) -> Report:
        """A dry run does it all, and then takes it back."""
        rename, origin = self.rename, self.origin
        if origin.needs_review:
            raise HubError("A rename cannot wait for review. Ask someone who may publish articles.")
        if rename.old == rename.new:
            raise HubError("The new code is the same as the old one. Choose another.")
        title = origin.title or f"Rename the {rename.kind} {rename.old} to {rename.new}"
        recorder = Recorder(replace(origin, title=title))
        with transaction.atomic():
            CatalogState.lock()
            report = (
                self._article(recorder) if rename.kind == "article" else self._category(recorder)
            )
            Changeset.objects.filter(pk=recorder.open().pk).update(renamed=_as_json(self.rename))
            transaction.set_rollback(dry_run or bool(report.failed))
        if report.failed:
            return Report(failed=report.failed, errors=report.errors, dry_run=dry_run)
        return replace(report, changeset=None, dry_run=True) if dry_run else report

    def _article(self, recorder: Recorder) -> Report:
        old, new = self.rename.old, self.rename.new
        claims = dict(
            FormerCode.objects.filter(code__in=(old, new)).values_list("code", "article__code")
        )
        if (article := Article.objects.filter(code=old).first()) is None:
            raise _missing(f"There is no article {shown(old)}.", claims.get(old))
        self._claim(Article.objects.filter(code=new).exists(), claims.get(new))
        codes = [new, *sorted(followers_of(old) - {old})]
        relations = self._relations_to_restore({old, *codes[1:]})

        # The row keeps its id, so its age and all that points to it stay.
        changeset = recorder.open()
        _record_departure(article, changeset)
        used = Revision.objects.filter(code=new).aggregate(last=Max("version", default=0))["last"]
        Article.objects.filter(pk=article.pk).update(code=new, version=max(article.version, used))
        report = self._write(codes, recorder, relations)
        # To whoever follows the change feed, the new code is a new article.
        changeset.revisions.filter(code=new).update(action=Action.CREATED)
        Changeset.objects.filter(pk=changeset.pk).update(
            created=1, updated=max(report.updated - 1, 0), removed=1
        )
        return report

    def _category(self, recorder: Recorder) -> Report:
        old, new, tree = self.rename.old, self.rename.new, self.rename.tree
        reference = current_reference()
        categories, former = reference.categories(tree), reference.former_codes
        if (category := categories.get(old)) is None:
            message = f"There is no category {shown(old)} in the tree {shown(tree)}."
            raise _missing(message, former.get((tree, old)))
        self._claim(new in categories, former.get((tree, new)))
        with changing_records(recorder):
            former_codes = self.rename.former_codes(category.former_codes)
            Category.objects.filter(pk=category.pk).update(code=new, former_codes=former_codes)
        articles = Article.objects.filter(categories__category=category.pk)
        return self._write(articles.values_list("code", flat=True).iterator(), recorder, {})

    def _claim(self, is_taken: bool, holder: str | None) -> None:
        """Take the new code, and have everything that holds the old one follow."""
        kind, new = self.rename.kind, shown(self.rename.new)
        if is_taken:
            raise HubError(f"Another {kind} has the code {new}. Choose one that is free.")
        if holder not in (None, self.rename.old):
            raise HubError(
                f"{new} is a former code of the {kind} {shown(holder)}, and still leads there. "
                "Choose one that is free."
            )
        self.rename = replace(self.rename, reclaims=holder is not None)
        for each in holders():
            each.follow(self.rename)

    def _relations_to_restore(self, codes: set[str]) -> dict[str, Any]:
        """For an undo: the relations as they were, where nobody has edited them since.

        Some may have named the new code already before an article had it.
        """
        undone = self.origin.undoes
        numbers = list(undone.revisions.values_list("number", flat=True)) if undone else []
        if not numbers:
            return {}
        old, new = self.rename.old, self.rename.new
        before, after = (
            documents_at({*codes, new}, min(numbers) - 1),
            documents_at(codes, max(numbers)),
        )
        return {
            code: before[earlier].get("relations")
            for code, now in documents_by_code(codes).items()
            if (earlier := new if code == old else code) in before
            and code in after
            and now.get("relations") == after[code].get("relations")
        }

    def _write(self, codes: Iterable[str], recorder: Recorder, relations: Values) -> Report:
        def revise(stored: Document | None, _: Values) -> Values:
            assert stored
            result = self.rename.applied(stored)
            if stored["code"] in relations:
                result["relations"] = relations[stored["code"]]
            return result

        writer = Writer(recorder, WriteOptions(self.guard(revise)))
        entries = ({"code": code} for code in codes)
        return writer.write(entries, observer=self.observer, progress=self.progress)


def _record_departure(article: Article, changeset: Changeset) -> None:
    CatalogState.objects.update(last_revision=F("last_revision") + 1)
    Revision.objects.create(
        number=CatalogState.current().last_revision,
        changeset=changeset,
        code=article.code,
        version=article.version + 1,
        action=Action.REMOVED,
        created_at=timezone.now(),
    )


def _code_today(changeset: Changeset, done: Rename) -> str | None:
    """Of what that changeset renamed. None if it is gone."""
    if done.kind == "category":
        reference = current_reference()
        codes = (reference.category_code(done.tree, code) for code in (done.new, done.old))
        return next((code for code in codes if code in reference.categories(done.tree)), None)
    code = successors([done.new]).get(done.new, done.new)
    # Another article may have been renamed to that code since.
    is_same = history_of(code).filter(changeset=changeset).exists()
    return code if is_same and Article.objects.filter(code=code).exists() else None


def _as_json(rename: Rename) -> Values:
    usual = {"kind": rename.kind, "tree": rename.tree, "old": rename.old, "new": rename.new}
    unusual = {} if rename.keeps_old else {"keeps_old": False}
    return usual | unusual | ({"reclaims": True} if rename.reclaims else {})


def _rename_in(changeset: Changeset) -> Rename:
    return Rename(**(changeset.renamed or {}))


def _cleaned(clean: Callable[[str], str], code: str) -> str:
    try:
        return clean(code)
    except ValueError as error:
        raise HubError(str(error)) from None


def _missing(message: str, holder: str | None) -> HubError:
    return HubError(f"{message} That is a former code of {shown(holder)}." if holder else message)


def _tree_with(code: str) -> str:
    reference = current_reference()
    trees = [tree for tree in reference.trees if code in reference.categories(tree)]
    if len(trees) > 1 and MAIN_TREE not in trees:
        listed = ", ".join(map(shown, trees))
        raise HubError(
            f"The trees {listed} all have a category {shown(code)}. Choose one (--tree)."
        )
    return trees[0] if len(trees) == 1 else MAIN_TREE
