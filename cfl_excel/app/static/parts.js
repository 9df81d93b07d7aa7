// Small pieces that several screens use.

import { h } from "./dom.js";

/** `kind` is "primary", "quiet" or "". */
export function button(label, onclick, kind = "", options = {}) {
  // Unlike `disabled`, this leaves the focus where it is when a click disables the button.
  const { disabled = false, ...rest } = options;
  const state = { "aria-disabled": disabled || null, onclick: disabled ? null : () => onclick() };
  return h("button.button", { type: "button", class: kind, ...state, ...rest }, label);
}

/** Buttons of which one is pressed. Each option is [value, label]. */
export function choice(label, options, chosen, onChoose) {
  const one = ([value, text]) =>
    h(
      "button",
      { type: "button", "aria-pressed": value === chosen, onclick: () => onChoose(value) },
      text,
    );
  return h(
    "div.choice",
    h("span", label),
    h("div", { role: "group", "aria-label": label }, options.map(one)),
  );
}

/** A figure that is sent when the planner presses Enter or leaves it. */
export function figureField(field, onChange, hint = "") {
  const input = h("input", {
    value: field.text,
    placeholder: field.blank,
    inputmode: "decimal",
    autocomplete: "off",
    disabled: field.is_set_by_scenario,
    onchange: (event) => onChange(event.target.value),
  });
  const options = { key: field.attribute, class: field.is_changed && "changed" };
  return h("label.field", options, h("span", field.label, hint && h("small", hint)), input);
}

/** `kind` is "error" or "warning". */
export function faultList(faults, kind) {
  const item = ({ where, found, remedy }) =>
    h("li", where && h("b.where", where), h("p", found), remedy && h("p.remedy", remedy));
  return h("ul.faults", { class: kind }, faults.map(item));
}

export function spinner(text) {
  return h("p.waiting", h("span.spinner"), text);
}

/** Whether the figures are proven, in words. */
export function proofBadge({ proven, isProving }) {
  if (proven)
    return h("span.badge.proven", { title: "The rival's reply is proven to be its best" }, "Exact");
  const title = "The rival's best reply is not proven yet, so these figures may change";
  return h("span.badge.estimate", { title }, isProving && h("span.spinner"), "Estimate");
}

/** A difference. It is blue or red, never green, and its title says which is better. */
export function difference({ change, verdict }) {
  const kind = { 1: "better", 0: "", [-1]: "worse" }[verdict];
  return change && h("span.change", { class: kind, title: kind }, change);
}

export function figureLabel({ label, unit }) {
  return [label, unit && [" ", h("small.unit", unit)]];
}

export function moves(firms, scores) {
  const lines = (owner, steps) =>
    steps.length > 0 &&
    h(
      "div",
      { class: owner },
      h("dt", firms[owner]),
      steps.map((line) => h("dd", line)),
    );
  return h("dl.moves", lines("leader", scores.plan), lines("follower", scores.reply));
}

export function counted(count, noun) {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

/** Whether the name has the typed text in it, whatever the case and the accents. */
export function matches(name, typed) {
  const plain = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
  return !typed || plain(name).includes(plain(typed.trim()));
}
