// The scenario, the main settings, and the list of all that differs from the workbook.

import { act } from "../commands.js";
import { h } from "../dom.js";
import { button, figureField } from "../parts.js";
import { state } from "../state.js";
import { download } from "../sync.js";

export function guessPanel() {
  const { guesses, scenarios, changes } = state.controls;
  return [
    scenarios.length > 0 && scenarioChoice(),
    h("div", { key: "guesses" }, h("h2", "Main guesses"), guesses.map(guess)),
    changes.length > 0 &&
      h(
        "div",
        { key: "changes" },
        h("h2", "Changed from the workbook"),
        h(
          "ul.points",
          changes.map((change) => h("li", change)),
        ),
        h(
          "div.buttons",
          button("Reset all", () => act("reset_figures")),
          button("Download a copy", () => download("copy")),
        ),
      ),
  ];
}

function guess(field) {
  const hint = field.is_set_by_scenario
    ? "Set by the scenario"
    : field.is_changed && `Workbook: ${field.original}`;
  return figureField(field, (text) => act("set_guess", { attribute: field.attribute, text }), hint);
}

function scenarioChoice() {
  const { scenario, scenarios } = state.controls;
  const options = [
    h("option", { value: "" }, "Base case"),
    scenarios.map((name) => h("option", { value: name }, name)),
  ];
  const onchange = (event) => act("set_scenario", { name: event.target.value || null });
  return h(
    "div",
    { key: "scenario" },
    h("h2", "Scenario"),
    h("select.wide", { "aria-label": "Scenario", value: scenario ?? "", onchange }, options),
  );
}
