"""Widgets whose values have the shape that they have in a document."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any

from django import forms
from django.forms.utils import flatatt
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString

from catalog.models.lists import language_name

# The copy of select2 that Django's admin ships, which unfold styles.
PICKER_MEDIA = forms.Media(
    js=[
        "admin/js/vendor/jquery/jquery.min.js",
        "admin/js/vendor/select2/select2.full.min.js",
        "admin/js/jquery.init.js",
        "admin/js/autocomplete.js",
    ],
    css={"screen": ["admin/css/vendor/select2/select2.min.css", "admin/css/autocomplete.css"]},
)


class TextBox(forms.TextInput):
    """One line, unless the value has several: an input would drop the line breaks."""

    def render(self, name: str, value: Any, attrs: Any = None, renderer: Any = None) -> SafeString:
        if "\n" in str(value):
            return forms.Textarea({"rows": 2, **self.attrs}).render(name, value, attrs, renderer)
        return super().render(name, value, attrs, renderer)


class Menu(forms.Select):
    """Also offers the value that it holds, so that an unlisted one is not lost by saving."""

    def render(self, name: str, value: Any, attrs: Any = None, renderer: Any = None) -> SafeString:
        # Django renders a template for each option, which would be most of an article page's time.
        chosen, choices = "" if value is None else str(value), list(self.choices)
        if chosen and chosen not in _values(choices):
            choices.append((chosen, chosen))
        options = _options(choices, chosen)
        attributes = flatatt({"name": name, **self.build_attrs(self.attrs, attrs)})
        return format_html("<select{}>{}</select>", attributes, options)


def _values(choices: Iterable[tuple[Any, Any]]) -> Iterator[str]:
    for value, label in choices:
        yield from _values(label) if isinstance(label, list | tuple) else [str(value)]


def _options(choices: Iterable[tuple[Any, Any]], chosen: str) -> SafeString:
    """As in Django, a choice that has choices in place of its label is a group."""
    parts = (
        format_html('<optgroup label="{}">{}</optgroup>', value, _options(label, chosen))
        if isinstance(label, list | tuple)
        else format_html(
            '<option value="{}"{}>{}</option>', value, " selected" * (str(value) == chosen), label
        )
        for value, label in choices
    )
    return SafeString("".join(parts))


class Picker(forms.Select):
    """Searches for its choices as one types, so that a page holds only the chosen ones."""

    media = PICKER_MEDIA

    def __init__(self, url: str, label_of: Callable[[str], str], *, multiple: bool = False) -> None:
        super().__init__(
            {
                "class": "admin-autocomplete",
                "data-ajax--url": url,
                "data-ajax--delay": 200,
                "data-theme": "admin-autocomplete",
                "data-allow-clear": "false" if multiple else "true",
                "data-placeholder": "",
                "data-width": "100%",
            }
        )
        self.label_of = label_of
        self.allow_multiple_selected = multiple

    def optgroups(self, name: str, value: list[str], attrs: Any = None) -> Any:
        blank = [] if self.allow_multiple_selected else [("", "")]
        self.choices = blank + [(code, self.label_of(code)) for code in value if code]
        return super().optgroups(name, value, attrs)

    def value_from_datadict(self, data: Any, files: Any, name: str) -> Any:
        if self.allow_multiple_selected:
            return forms.SelectMultiple().value_from_datadict(data, files, name)
        return data.get(name)


class Parts(forms.Widget):
    """A dictionary, as one box a key. The box for `es` in `name` is called `name.es`."""

    def __init__(self, box: forms.Widget, keys: Sequence[str]) -> None:
        super().__init__()
        self.box, self.keys = box, keys
        self.title = ""
        self.placeholders: Mapping[str, str] = {}

    def label_of(self, key: str) -> str:
        return key

    def value_from_datadict(self, data: Any, files: Any, name: str) -> dict[str, str]:
        start = f"{name}."
        return {key.removeprefix(start): data[key] for key in data if key.startswith(start)}

    def value_omitted_from_data(self, data: Any, files: Any, name: str) -> bool:
        return not self.value_from_datadict(data, files, name)

    def render(self, name: str, value: Any, attrs: Any = None, renderer: Any = None) -> SafeString:
        value = value if isinstance(value, dict) else {}
        shared = {**self.attrs, **(attrs or {}), "required": False}
        boxes = []
        for index, key in enumerate(dict.fromkeys([*self.keys, *value])):
            own = {
                "id": shared.get("id", name) + (f".{key}" if index else ""),
                "aria-label": f"{self.title} ({self.label_of(key)})".strip(),
                "placeholder": self.placeholders.get(key, False),
            }
            box = self.box.render(f"{name}.{key}", value.get(key), shared | own, renderer)
            boxes.append((self.label_of(key), key, box))
        parts = format_html_join(
            "", '<div class="hub-part"><span title="{}">{}</span>{}</div>', boxes
        )
        return format_html('<div class="hub-parts">{}</div>', parts)


class Translations(Parts):
    """Languages side by side: the catalogue's, and any other that the value has."""

    def __init__(self, languages: Sequence[str], *, long: bool = False) -> None:
        box = forms.Textarea({"rows": 4}) if long else TextBox()
        super().__init__(box, languages)

    def label_of(self, key: str) -> str:
        return language_name(key)
