// The admin's small behaviours. Each is asked for by a role or a data attribute in a template.
"use strict";
{
  const all = (selector, within = document) => [...within.querySelectorAll(selector)];

  // select2 raises its events through jQuery, where plain listeners do not hear them.
  const onChange = (element, act) =>
    window.django?.jQuery ? django.jQuery(element).on("change", act) : element.addEventListener("change", act);

  const on = (type, selector, act) =>
    document.addEventListener(type, (event) => {
      const element = event.target.closest?.(selector);
      if (element) act(element, event);
    });

  // Django's admin starts the pickers in whatever this event is raised on.
  const startPickers = (element) => {
    element.dispatchEvent(new CustomEvent("formset:added", { bubbles: true, detail: {} }));
    namePickers(element);
  };

  const namePickers = (within) => {
    for (const select of all("select.select2-hidden-accessible", within)) {
      for (const box of all("[role=combobox], input", select.nextElementSibling)) {
        box.removeAttribute("aria-labelledby");
        box.setAttribute("aria-label", select.labels[0]?.textContent.trim() ?? "");
      }
    }
  };

  // Unfold takes every file input for its own widget, and writes the file's name into a box nearby.
  const keepFromUnfold = (event) => event.target.matches(".hub-field [type=file]") && event.stopPropagation();
  document.addEventListener("change", keepFromUnfold, { capture: true });

  const focusIn = (element) =>
    element.querySelector("input:not([type=hidden]), textarea, select:not([aria-hidden]), [role=combobox], button")?.focus();

  // Tabs

  const panelOf = (tab) => document.getElementById(tab.getAttribute("aria-controls"));

  const openTab = (chosen) => {
    for (const tab of all("[role=tab]", chosen.parentElement)) {
      tab.setAttribute("aria-selected", tab === chosen);
      tab.tabIndex = tab === chosen ? 0 : -1;
      panelOf(tab).hidden = tab !== chosen;
    }
    const key = chosen.id.replace("tab-", "");
    if (chosen.form?.elements.tab) chosen.form.elements.tab.value = key;
    history.replaceState(null, "", `#${key}`);
    panelOf(chosen).dispatchEvent(new Event("opened"));
  };

  const startTabs = () => {
    const first = document.querySelector("[role=tab]");
    if (!first) return;
    const key = location.hash.slice(1) || first.form?.elements.tab?.value;
    openTab(document.querySelector("[role=tab]:has(.bad)") ?? document.getElementById(`tab-${key}`) ?? first);
    document.querySelector("[role=tabpanel]:not([hidden]) .errorlist")?.scrollIntoView({ block: "center" });
  };

  on("click", "[role=tab]", openTab);
  on("keydown", "[role=tab]", (tab, event) => {
    const next = { ArrowLeft: tab.previousElementSibling, ArrowRight: tab.nextElementSibling }[event.key];
    next?.focus();
    if (next) openTab(next);
  });
  addEventListener("hashchange", () => document.getElementById(`tab-${location.hash.slice(1)}`)?.click());

  on("click", "[data-go-to]", (button) => {
    const name = CSS.escape(button.dataset.goTo);
    const field = document.querySelector(`[name="${name}"]`) ?? document.querySelector(`[name^="${name}"]`);
    const panel = field?.closest("[role=tabpanel]");
    if (!panel) return;
    openTab(document.getElementById(panel.getAttribute("aria-labelledby")));
    if (field.matches("[type=hidden], [aria-hidden]")) focusIn(field.parentElement);
    else field.focus();
  });

  // Forms

  on("click", "[data-add-row]", (button) => {
    const rows = button.closest("[data-rows]");
    const total = rows.querySelector("[name$=TOTAL_FORMS]");
    const template = rows.querySelector("template");
    template.insertAdjacentHTML("beforebegin", template.innerHTML.replaceAll("__prefix__", total.value++));
    startPickers(template.previousElementSibling);
    focusIn(template.previousElementSibling);
  });

  on("input", "[data-narrow]", (search) => {
    const wanted = search.value.trim().toLowerCase();
    for (const card of all(search.dataset.narrow)) {
      const fields = all(".hub-field", card);
      for (const field of fields) field.hidden = !field.querySelector("label").textContent.toLowerCase().includes(wanted);
      card.hidden = fields.every((field) => field.hidden);
    }
  });

  const addAttributes = (picker) =>
    onChange(picker, async ({ target: select }) => {
      const code = select.value;
      if (!code) return;
      django.jQuery(select).val("").trigger("change");
      const shown = () => all("[name=shown]").find((input) => input.value === code)?.nextElementSibling;
      if (!shown()) {
        const response = await fetch(`${picker.dataset.addFrom}?${new URLSearchParams({ code })}`);
        if (!response.ok || response.redirected) return;
        const card = document.getElementById("added-attributes");
        card.hidden = false;
        card.lastElementChild.insertAdjacentHTML("beforeend", await response.text());
        startPickers(card.lastElementChild.lastElementChild);
      }
      if (shown()) focusIn(shown());
    });

  const guardChanges = (form) => {
    let changed;
    const note = (now) => {
      changed = now;
      for (const badge of all("[data-unsaved]")) badge.hidden = !now;
    };
    const edited = (event) => event.target.name && note(true);
    note("changed" in form.dataset);
    form.addEventListener("input", edited);
    onChange(form, edited);
    form.addEventListener("submit", () => note(false));
    addEventListener("beforeunload", (event) => changed && event.preventDefault());
  };

  // The article list

  const submitOnChange = (form) => {
    // Arrow keys change a closed menu at each step, so the keyboard submits with Enter.
    let byKeyboard = false;
    form.addEventListener("pointerdown", () => (byKeyboard = false));
    form.addEventListener("keydown", (event) => {
      byKeyboard = event.target.matches("select");
      if (byKeyboard && event.key === "Enter") setTimeout(() => form.requestSubmit());
    });
    onChange(form, (event) => event.target.matches("select") && !byKeyboard && form.requestSubmit());
    form.addEventListener("formdata", ({ formData }) => {
      const given = [...formData];
      for (const [name] of given) formData.delete(name);
      for (const [name, value] of given) if (value) formData.append(name, value);
    });
  };

  const toggle = (button, open) => {
    button.setAttribute("aria-expanded", open);
    panelOf(button).hidden = !open;
  };
  on("click", "[data-toggle]", (button) => toggle(button, panelOf(button).hidden));

  on("change", "[data-list]", (form, { target }) => {
    const boxes = all("tbody [type=checkbox]", form);
    if ("tickAll" in target.dataset) for (const box of boxes) box.checked = target.checked;
    const count = boxes.filter((box) => box.checked).length;
    for (const badge of all("[data-ticked]", form)) Object.assign(badge, { hidden: !count, textContent: `${count} ticked` });
  });

  // Links back to a list lead to it as it was last filtered.
  const rememberList = () => {
    if (document.querySelector(".hub-filters")) sessionStorage.setItem(location.pathname, location.search);
    for (const link of all(".hub-crumbs a, .hub-savebar a")) link.search ||= sessionStorage.getItem(link.pathname) ?? "";
  };

  // The category tree

  let dragged;
  on("dragstart", "[data-tree] [data-code]", (node) => (dragged = node));
  on("dragend", "[data-tree]", () => (dragged = null));
  on("dragleave", "[data-tree] [data-code]", (node) => node.classList.remove("over"));
  on("dragover", "[data-tree] [data-code]", (node, event) => {
    if (!dragged || dragged.parentElement.contains(node)) return;
    event.preventDefault();
    node.classList.add("over");
  });
  on("drop", "[data-tree] [data-code]", (node, event) => {
    event.preventDefault();
    node.classList.remove("over");
    if (!dragged || !confirm(`Move ${dragged.dataset.name} to ${node.dataset.name}?`)) return;
    const form = node.closest("form");
    form.elements.move.value = dragged.dataset.code;
    form.elements.parent.value = node.dataset.code;
    form.submit();
  });

  // Everywhere

  const closeMenus = (event) => {
    for (const menu of all(".hub-menu[open]")) {
      const inside = event.composedPath().includes(menu) || event.target.closest(".select2-container");
      if (event.type === "click" ? !inside : event.key === "Escape") menu.open = false;
    }
  };
  document.addEventListener("click", closeMenus);
  document.addEventListener("keydown", closeMenus);

  // A picture at someone else's address may be gone.
  document.addEventListener(
    "error",
    ({ target }) => {
      if (target.matches?.("img.hub-picture")) {
        target.outerHTML = '<span class="hub-picture material-symbols-outlined" title="The picture cannot be loaded">broken_image</span>';
      }
    },
    true,
  );

  // After a turn, so that htmx and the pickers have started.
  document.addEventListener("DOMContentLoaded", () =>
    setTimeout(() => {
      startTabs();
      rememberList();
      all("[data-add-from]").forEach(addAttributes);
      all("[data-guard-changes]").forEach(guardChanges);
      all("[data-submit-on-change]").forEach(submitOnChange);
    }),
  );
  addEventListener("load", () => window.django?.jQuery?.(() => namePickers(document)));
}
