// The what-if screen: the controls on the left, the map, and the score on the right.

import { act, selectCustomer, selectPlace, send } from "../commands.js";
import { h } from "../dom.js";
import { marketView } from "../map/market-view.js";
import { button, spinner } from "../parts.js";
import { state, update } from "../state.js";
import { customerPanel } from "./customers.js";
import { guessPanel } from "./guesses.js";
import { scorePanel } from "./score.js";
import { sitePanel, togglePlace } from "./sites.js";

const PANELS = {
  sites: ["Sites", sitePanel],
  guesses: ["Guesses", guessPanel],
  customers: ["Customers", customerPanel],
};

export function whatIfScreen() {
  const { controls, market, whatIf, status } = state;
  if (!controls) return spinner("Preparing the market");
  const isStale = whatIf?.revision !== status.revision;
  const scene = {
    market,
    network: whatIf?.network,
    // Our own marks follow a click at once. During a search they show its best plan so far.
    years: status.job?.kind === "search" ? null : controls.years,
    controls,
    selectedPlace: state.selectedPlace,
    selectedCustomer: state.panel === "customers" ? state.selectedCustomer : null,
    onPlace: togglePlace,
    onInspect: (place) => selectPlace(place.name),
    onCustomer: selectCustomer,
  };
  const caption = [
    h("span", "Click a site, one of your DCs or a customer"),
    controls.rival_can_be_steered && holdSwitch(),
  ];
  return [
    h(
      "button.skip",
      { type: "button", onclick: () => document.querySelector(".centre [tabindex='0']").focus() },
      "Skip to the map",
    ),
    h(
      "section.controls",
      { "aria-label": "Controls" },
      tabs(),
      h("div.panel", { key: state.panel }, PANELS[state.panel][1]()),
    ),
    h("section.centre", { "aria-label": "Market" }, toolbar(), marketView(scene, caption)),
    h(
      "section.score",
      { "aria-label": "Score", "aria-busy": isStale },
      whatIf ? scorePanel(whatIf) : spinner("Scoring"),
    ),
  ];
}

function tabs() {
  const tab = ([panel, [label]]) =>
    h(
      "button",
      { type: "button", "aria-pressed": panel === state.panel, onclick: () => update({ panel }) },
      label,
    );
  return h("div.tabs", Object.entries(PANELS).map(tab));
}

function holdSwitch() {
  const onchange = (event) => act("hold_reply", { held: event.target.checked });
  const box = h("input", { type: "checkbox", checked: state.controls.is_held, onchange });
  return h(
    "label.switch",
    { title: "It keeps its present reply, whatever you do" },
    box,
    "Hold the rival still",
  );
}

function toolbar() {
  const { controls, status } = state;
  const back = controls.has_recommendation ? "Back to recommended" : "Start again";
  const searchHint = "Search with your figures, pinned sites and banned sites";
  return h(
    "div.toolbar",
    button("Undo", () => act("undo"), "", { disabled: !controls.can_undo, title: "Ctrl+Z" }),
    button("Redo", () => act("redo"), "", { disabled: !controls.can_redo, title: "Ctrl+Y" }),
    button(back, () => act("return_to_recommended"), "", { disabled: controls.is_starting_plan }),
    h("span.spacer"),
    button("Find best plan", () => send("search"), "primary", {
      disabled: Boolean(status.job),
      title: searchHint,
    }),
  );
}
