// The list of sites and DCs. It does all that the map does, and the selected row does more.

import { act, selectPlace } from "../commands.js";
import { h } from "../dom.js";
import { lookOf, symbol } from "../map/looks.js";
import { button, choice, figureField, matches } from "../parts.js";
import { state, update } from "../state.js";

const MOST_ROWS = 150;
const FEWEST_TO_FILTER = 20;

/** The DC of the place that the plan has a step for, or else the first that we could use. */
function dcOf(place) {
  const ours = place.dcs.filter((dc) => dc.is_ours);
  const isBanned = (dc) => state.controls.dcs[dc.name].decision === "closed";
  return (
    ours.find((dc) => Object.hasOwn(state.controls.years, dc.name)) ??
    ours.find((dc) => !isBanned(dc)) ??
    ours[0]
  );
}

export function togglePlace(place) {
  selectPlace(place.name);
  const dc = dcOf(place);
  if (dc) act("toggle", { name: dc.name });
}

export function sitePanel() {
  const { market, siteFilter } = state;
  const fits = (place) => place.name === state.selectedPlace || matches(place.name, siteFilter);
  const ofOwner = (owner) => market.places.filter((place) => place.owner === owner && fits(place));
  const oninput = (event) => update({ siteFilter: event.target.value });
  const filter = {
    type: "search",
    placeholder: "Find a site",
    "aria-label": "Find a site",
    value: siteFilter,
    oninput,
  };
  return [
    market.places.length >= FEWEST_TO_FILTER && h("input.filter", filter),
    list("Your DCs today", ofOwner("leader")),
    list("Candidate sites", ofOwner(null)),
    h(
      "details.add",
      {
        open: state.isAddingSite,
        ontoggle: (event) => update({ isAddingSite: event.target.open }),
      },
      h("summary", "Add a candidate site"),
      state.isAddingSite && newSiteForm(),
    ),
  ];
}

function list(title, places) {
  const shown = places.filter(
    (place, index) => index < MOST_ROWS || place.name === state.selectedPlace,
  );
  const more = places.length - shown.length;
  return (
    places.length > 0 &&
    h(
      "div",
      { key: title },
      h("h2", title),
      h("ul.sites", shown.map(row)),
      more > 0 && h("p.hint", `Type a name to find the other ${more}.`),
    )
  );
}

function row(place) {
  const { controls, whatIf, market } = state;
  const look = lookOf(place, { market, network: whatIf?.network, years: controls.years, controls });
  const dc = dcOf(place);
  const isSelected = place.name === state.selectedPlace;
  const toggle = {
    type: "button",
    role: "switch",
    "aria-checked": look.isOn,
    "aria-label": place.name,
    disabled: !dc,
    onclick: () => act("toggle", { name: dc.name }),
  };
  const expand = {
    type: "button",
    "aria-expanded": isSelected,
    "aria-label": `Details of ${place.name}`,
    onclick: () => selectPlace(isSelected ? null : place.name),
  };
  const cost = dc && controls.dcs[dc.name].cost;
  return h(
    "li.site",
    { key: place.name, class: isSelected && "selected" },
    h(
      "div.row",
      h(
        "button.name",
        expand,
        symbol(look),
        h("span", h("b", place.name), h("small", look.status || cost)),
      ),
      h("button.toggle", toggle),
    ),
    isSelected && h("div.details", dc && ourOptions(place, dc.name), rivalOptions(place)),
  );
}

function ourOptions(place, name) {
  const { dcs, years, phase_years: phaseYears } = state.controls;
  const year = Object.hasOwn(years, name) ? years[name] : null;
  const sizes = place.dcs
    .filter((dc) => dc.is_ours)
    .map((dc) => [dc.name, sizeName(dc.name, place)]);
  const decisions = place.owner
    ? [
        [null, "Decides"],
        ["open", "Keeps it"],
        ["closed", "Closes it"],
      ]
    : [
        [null, "Decides"],
        ["open", "Pin"],
        ["closed", "Ban"],
      ];
  const setFigure = (field) => (text) =>
    act("set_figure", { name, attribute: field.attribute, text });
  return [
    sizes.length > 1 &&
      choice("Size", sizes, year && name, (size) => act("decide", { name: size })),
    phaseYears.length > 1 &&
      choice(
        place.owner ? "Close in" : "Open in",
        phaseYears.map((each) => [each, `Year ${each}`]),
        year,
        (chosen) => act("decide", { name, year: chosen }),
      ),
    choice("Search", decisions, dcs[name].decision, (decision) =>
      setDecision(place, name, decision),
    ),
    dcs[name].figures.map((field) => figureField(field, setFigure(field))),
  ];
}

/** A pin is for one size. A ban, and its lifting, are for the whole place. */
function setDecision(place, name, decision) {
  const sizes = place.dcs.filter((dc) => dc.is_ours).map((dc) => dc.name);
  act("set_decision", { names: decision === "open" ? [name] : sizes, decision });
}

/** 'large' for the site 'Lyon large' of the group 'Lyon'. */
function sizeName(name, place) {
  const rest = name.startsWith(place.name) ? name.slice(place.name.length) : name;
  return rest.replace(/^[\s(,:–-]+|\)$/g, "") || name;
}

function rivalOptions(place) {
  const {
    rival_can_be_steered: canBeSteered,
    rival_may_use: mayUse,
    rival_sites: placed,
  } = state.controls;
  const names = place.dcs.map((dc) => dc.name).filter((name) => mayUse.includes(name));
  if (!canBeSteered || !names.length) return null;
  const label = (name) => (names.length > 1 ? sizeName(name, place) : "Builds here first");
  const options = [[null, "Decides"], ...names.map((name) => [name, label(name)])];
  const chosen = names.find((name) => placed.includes(name)) ?? null;
  return choice("Rival", options, chosen, (name) =>
    act("place_rival", { name: name ?? names[0], placed: name !== null }),
  );
}

function newSiteForm() {
  const { dcs, why_no_new_sites: whyNot } = state.controls;
  if (whyNot) return h("p.hint", whyNot);
  const sites = Object.keys(dcs).filter((name) => dcs[name].cost);
  const onsubmit = async (event) => {
    event.preventDefault();
    const { town, like } = event.target.elements;
    if (await act("add_site", { town: town.value, like: like.value }, "Looking up the town"))
      town.value = "";
  };
  return h(
    "form.new-site",
    { onsubmit },
    h(
      "label.field",
      h("span", "Town"),
      h("input", { name: "town", required: true, autocomplete: "off" }),
    ),
    h(
      "label.field",
      h("span", "With the figures of"),
      h(
        "select",
        { name: "like" },
        sites.map((name) => h("option", { value: name }, name)),
      ),
    ),
    button("Add and open it", () => {}, "", { type: "submit" }),
  );
}
