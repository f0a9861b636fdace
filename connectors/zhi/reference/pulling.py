"""A pull of reference data takes what differs and ZHI has changed. It removes no row."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator

from django.db import transaction

from catalog.documents.schema import Values
from catalog.models import CatalogState
from catalog.problems import Path, Problem, shown
from catalog.reference.history import RecordChange, changes_between
from catalog.reference.records import upsert_records
from catalog.reference.shapes import links_in, row_of
from catalog.reference.snapshot import Ref, current_reference, described
from catalog.writing import Finding
from catalog.writing.recording import Recorder
from catalog.writing.references import References
from connectors.core.context import Context
from connectors.core.wire import Payload
from connectors.zhi import client, fields, forms, long_tail
from connectors.zhi.client import Api
from connectors.zhi.identifiers import may_be_family
from connectors.zhi.reference import rows
from connectors.zhi.reference.facts import Known, digest, facts_of, merged, prints_of
from connectors.zhi.reference.records import (
    KINDS,
    Item,
    Records,
    members,
    relation_item,
    remember,
    remembered,
    stated,
)
from connectors.zhi.terms import Terms


class ReferencePull:
    def __init__(self, context: Context, api: Api, records: Callable[[], Records]) -> None:
        """`records` gives the hub's side as it is at that moment."""
        self.context = context
        self.records = records
        self.held = {each: api.records(each, api.identifiers(each)) for each in client.RESOURCES}
        self.findings: list[Finding] = []
        before = records()
        self.known = remembered(context, before)
        self.theirs = {item: each for noun in KINDS for item, each in self._listed(noun, before)}
        self.ours = before.of([*self.known, *self.theirs])
        self._groups: dict[str, dict[str, bool]] = defaultdict(dict)
        """By attribute and group: whether it has joined the group or left it."""

    def run(self, references: References, *, dry_run: bool) -> list[Finding]:
        """A preview, or a pull that needs review, takes the same steps and then takes them back."""
        is_trial = dry_run or self.context.connection.needs_review
        assert references.recorder
        with transaction.atomic():
            before = current_reference(CatalogState.lock())
            seen = [item for noun in KINDS for item in self._take(noun, references.recorder)]
            self.context.reference = after = current_reference()
            changes = list(changes_between(before, after))
            if not is_trial:
                self._remember(seen)
            transaction.set_rollback(is_trial)
        self.context.reference = current_reference()
        references.refresh(CatalogState.current())
        if is_trial:
            _suggest(references, changes)
        if dry_run and not self.context.connection.needs_review:
            for ref in (each.ref for each in changes if each.before):
                references.data.add(after.get(ref))
        self._report(changes)
        return self.findings

    def _take(self, noun: str, recorder: Recorder) -> list[Item]:
        """Returns those of ZHI's records that the hub is now abreast of."""
        self.context.reference = current_reference()
        records, kind = self.records(), KINDS[noun]
        rule = self.context.connection.pull_rules.get(kind.pull_rule, "overwrite")
        items, shared = [each for each in self.theirs if each.noun == noun], self._shared(noun)
        edits: dict[Item, Values] = {}
        for position, item in enumerate(items):
            stored, known = records.row(item), self.known.get(item, Known())
            try:
                if stored is None and known.is_own:
                    continue  # The hub has deleted it, and a push never deletes.
                if stored is None or item not in self.ours:
                    edits[item] = self._new(item, position, records.terms)
                elif rule != "ignore" and item not in shared:
                    edits[item] = self._edit(item, records, only_fills=rule == "fill")
            except (AttributeError, LookupError, TypeError, ValueError) as error:
                self._note(item, str(error))
        failed = self._save(noun, {item: row for item, row in edits.items() if row}, recorder)
        return [item for item in edits if item not in failed]

    def _listed(self, noun: str, records: Records) -> Iterator[tuple[Item, Payload]]:
        kind, terms = KINDS[noun], records.terms
        for name, record in self.held[kind.resource].items():
            if noun == "category":
                tree = terms.ids.back("trees", name)
                for each in forms.listed(record.get("categories")):
                    if isinstance(each, dict) and "identifier" in each:
                        code = terms.ids.back("categories", str(each["identifier"]), tree)
                        yield Item(noun, code, tree), each
            elif noun == "relation":
                if name not in terms.families and not self._is_left_over(name, record, records):
                    yield relation_item(name), record
            # ZHI's own labels cannot be edited, so they come only with a product that has them.
            elif not (noun == "label" and _is_permanent(record)):
                yield Item(noun, terms.ids.back(kind.codes, name)), record

    def _is_left_over(self, name: str, relation: Payload, records: Records) -> bool:
        """From a family that the hub has since dissolved, or given other axes."""
        if not may_be_family(name) or records.row(relation_item(name)):
            return False
        ids = forms.listed(relation.get("products"))[:500]
        sent = self.context.connection.links.filter(remote_id__in=ids, was_sent=True)
        return not ids or sent.exists()

    def _shared(self, noun: str) -> set[Item]:
        """Rows that are mapped to one record, which is then the counterpart of none."""
        key = KINDS[noun].key
        names = {i: (i.owner, each[key]) for i, each in self.ours.items() if i.noun == noun}
        counts = Counter(names.values())
        return {item for item, name in names.items() if counts[name] > 1}

    def _new(self, item: Item, position: int, terms: Terms) -> Values:
        kind = KINDS[item.noun]
        row, rest = rows.row_of(item, stated(self.theirs[item]), terms)
        if kind.table in ("attribute_group", "attribute", "category"):
            row["position"] = position
        if item.noun == "label":
            row["name"] = item.code
        if kind.table == "party":
            row[f"is_{item.noun}"] = True
        if item.noun == "attribute group":
            self._regroup(item, {}, rest)
        if item.noun == "attribute":
            name, groups = self.theirs[item]["identifier"], self.held[client.GROUPS]
            codes = (
                terms.ids.back("attribute_groups", k) for k in groups if name in members(groups[k])
            )
            row |= _first_group([*codes], terms)
        return {**row, "metadata": {kind.mark: rest}}

    def _edit(self, item: Item, records: Records, *, only_fills: bool) -> Values:
        stored, known, defaults = records.row(item), self.known.get(item), KINDS[item.noun].defaults
        given = stated(self.theirs[item])
        ours, theirs = defaults | self.ours[item], defaults | given
        own, facts = facts_of(ours), facts_of(theirs)
        if item.noun == "attribute":
            rows.row_of(item, theirs, records.terms)  # It raises for another type.

        def takes(path: Path) -> bool:
            if only_fills and own.get(path, "") != defaults.get(path[0], ""):
                return False
            if known is None:
                return facts[path] != defaults.get(path[0])
            return bool(known.prints) and not known.has(path, facts[path])

        def drops(path: Path) -> bool:
            is_option = path[0] == "values" and (*path[:2], "identifier") not in facts
            return bool(known and not (only_fills or is_option) and known.has(path, own[path]))

        wanted = merged(ours, theirs, takes, drops)
        # An option that the hub has deleted stays so, even if its name is edited there.
        if "values" in wanted:
            wanted["values"] = [each for each in wanted["values"] if "identifier" in each]
        row = rows.edit(item, stored, ours, wanted, records.terms) if wanted != ours else {}
        if item.noun == "attribute group":
            self._regroup(item, ours, wanted)
        if item.noun == "attribute" and (moves := self._groups.get(given["identifier"])):
            has_left = stored.group and moves.get(stored.group.code) is False
            if has_left or stored.group is None:
                row |= {"group": None} if has_left else {}
                row |= _first_group([code for code in moves if moves[code]], records.terms)
        if known is None and KINDS[item.noun].table == "party":
            row[f"is_{item.noun}"] = True
        return row

    def _regroup(self, group: Item, before: Payload, after: Payload) -> None:
        old, new = set(members(before)), set(members(after))
        for name in old ^ new:
            self._groups[name][group.code] = name in new

    def _save(self, noun: str, edits: dict[Item, Values], recorder: Recorder) -> set[Item]:
        """Returns those that the hub refused."""
        if not edits:
            return set()
        table, items = KINDS[noun].table, list(edits)
        records = [
            {**row, "code": item.code, **({"tree": item.owner} if noun == "category" else {})}
            for item, row in edits.items()
        ]
        if noun == "relation":
            long_tail.install_group(recorder)
            table, records = "attribute", [_holder(records, self.records().terms)]
        failed = set()
        for error in upsert_records(table, records, recorder).errors:
            self._note(item := items[(error.row or 1) - 1], error.message)
            failed.update(items if noun == "relation" else [item])
        return failed

    def _remember(self, seen: list[Item]) -> None:
        now = self.records().of([*self.known, *self.theirs])
        for item in now.keys() & seen:
            defaults, old = KINDS[item.noun].defaults, self.known.get(item)
            facts = facts_of(defaults | stated(self.theirs[item]))
            own = facts_of(defaults | now[item])
            # Where the two differ and neither has changed, each keeps its value.
            settled = {
                path: value
                for path, value in own.items()
                if path in facts and (old is None or old.has(path, value))
            }
            prints = prints_of(facts) | prints_of(settled)
            has_unsent = old and item in self.ours and old.digest != digest(self.ours[item])
            self.known[item] = Known(
                old.digest if old and has_unsent else digest(now[item]),
                prints,
                is_owed=not prints_of(own) <= prints,
                is_own=bool(old and old.is_own),
            )
        there = {(i.noun, i.owner, each[KINDS[i.noun].key]) for i, each in self.theirs.items()}
        there |= {("label", "", name) for name in self.held[client.LABELS]}
        for item in self.known.keys() & now.keys():
            # ZHI has deleted it, and would drop it from the next product without a word.
            if (item.noun, item.owner, now[item][KINDS[item.noun].key]) not in there:
                self.known[item] = self.known[item]._replace(is_owed=True)
        remember(self.context, self.known)

    def _report(self, changes: list[RecordChange]) -> None:
        if self.context.connection.needs_review:
            if changes:
                message = (
                    f"ZHI has {len(changes):,} new or changed records of reference data, such as "
                    f"the {described(changes[0].ref)}. These cannot wait for review, so only new "
                    "ones that a proposed article needs are added. To take all, pull once without "
                    "needs_review."
                )
                self.findings.append(Finding.of(Problem((), message, "reference_not_taken")))
            return
        for ref, before, after in changes:
            if before is None:
                self.context.created_reference.append(ref)
            elif after:
                names = ", ".join(
                    key for key in before | after if before.get(key) != after.get(key)
                )
                message = f"The {described(ref)} takes a change from ZHI in: {names}."
                self.findings.append(Finding.of(Problem((), message, "reference_changed")))

    def _note(self, item: Item, why: str) -> None:
        message = f"ZHI's {item.noun} {shown(item.code)} was not taken. {why}"
        self.findings.append(Finding.of(Problem((), message, "reference_not_taken")))


def _is_permanent(record: Payload) -> bool:
    return record.get("permanent") in ("true", True)


def _first_group(codes: list[str], terms: Terms) -> Values:
    stored = terms.reference.table("attribute_group")
    return next(({"group": code} for code in codes if code in stored), {})


def _suggest(references: References, changes: list[RecordChange]) -> None:
    """So that articles are read as they would be, and proposed ones find the rows they need."""
    new = {ref: after for ref, before, after in changes if after and not before}

    def suggest(ref: Ref) -> None:
        if state := new.pop(ref, None):
            for _, link in links_in(ref, state):
                suggest(link)
            references.suggest(row_of(ref, state, references.data))

    for ref in list(new):
        suggest(ref)


def _holder(relations: list[Values], terms: Terms) -> Values:
    """ZHI's own relations are the options of one attribute: a product may be in any number."""
    stored = terms.reference.attributes.get(fields.RELATIONS_ATTRIBUTE)
    kept = dict(stored.metadata.get("zhi_relations", {})) if stored else {}
    kept |= {row["code"]: row["metadata"]["zhi"] for row in relations if "metadata" in row}
    new = {} if stored else {**long_tail.definition(long_tail.RELATIONS), "group": "zhi"}
    return {
        **new,
        "code": fields.RELATIONS_ATTRIBUTE,
        "metadata": {"zhi_relations": kept},
        "options": [{"code": row["code"], "name": row.get("name", {})} for row in relations],
    }
