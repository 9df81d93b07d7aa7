// The first screen: drop a workbook, open a sample, or get a template.

import { openSample } from "../commands.js";
import { h } from "../dom.js";
import { chooseFiles } from "../dropping.js";
import { button } from "../parts.js";
import { setup } from "../server.js";
import { download } from "../sync.js";

const TEMPLATES = [
  ["costs", "Towns, demand and costs", "Profits are worked out for you. Start here if in doubt."],
  ["profits", "A profit for each DC and customer", "For figures from a model of your own."],
];

export function startScreen() {
  const sample = ([name, shows]) =>
    card(name[0].toUpperCase() + name.slice(1), shows, () => openSample(name));
  const template = ([layout, title, text]) =>
    card(title, text, () => download(`template-${layout}`), "download");
  return h(
    "div.page",
    h("h1", "Where should you build, if your competitor will answer?"),
    h(
      "p.lead",
      "Find the best sites for distribution centres, then move them and watch the rival reply.",
    ),
    h(
      "section.drop-zone",
      h("h2", "Drop your workbook here"),
      h(
        "p",
        "An Excel or OpenDocument file, or a folder of CSV files. It never leaves this computer.",
      ),
      h(
        "div.buttons",
        button("Choose a workbook", () => chooseFiles({ folder: false }), "primary"),
        button("Choose a folder", () => chooseFiles({ folder: true })),
      ),
    ),
    h(
      "div.starters",
      h(
        "section",
        h("h2", "Open a sample"),
        h("div.cards.samples", Object.entries(setup.samples).map(sample)),
      ),
      h("section", h("h2", "Get a template to fill in"), h("div.cards", TEMPLATES.map(template))),
    ),
  );
}

function card(title, text, onclick, kind = "") {
  return h("button.card", { type: "button", class: kind, onclick }, h("b", title), h("span", text));
}
