// What was understood of the workbook and what is wrong with it, beside its places.

import { goTo, solve } from "../commands.js";
import { h } from "../dom.js";
import { chooseFiles } from "../dropping.js";
import { marketView } from "../map/market-view.js";
import { button, counted, faultList, spinner } from "../parts.js";
import { state } from "../state.js";
import { download } from "../sync.js";

export function workbookScreen() {
  const { workbook, status } = state;
  if (!workbook) return spinner("Reading");
  const { errors, warnings, facts, market } = workbook;
  const hasPlaces = market && (market.land || !errors.length);
  return [
    h(
      "section.side",
      errors.length ? errorHeading(errors, status.input) : readyHeading(warnings, status),
      errors.length > 0 && faultList(errors, "error"),
      warnings.length > 0 && faultList(warnings, "warning"),
      facts.length > 0 &&
        h(
          "dl.facts",
          facts.map(([label, fact]) => h("div", h("dt", label), h("dd", fact))),
        ),
      folded("Assumptions", workbook.assumptions),
      folded("How it was read", workbook.notes),
    ),
    hasPlaces
      ? marketView({ market }, "The places, as they were read")
      : h("p.empty", "No places could be read, so there is no map."),
  ];
}

function errorHeading(errors, input) {
  const then = input.is_watched
    ? "save it. This page will notice."
    : "save it, and drop it here again.";
  return h(
    "div.heading",
    h("h1", `${counted(errors.length, "thing")} to fix`),
    h("p", `Correct ${input.name}, ${input.is_watched ? "and " : ""}${then}`),
    !input.is_watched &&
      h(
        "div.buttons",
        button("Choose it again", () => chooseFiles({ folder: false })),
      ),
  );
}

function readyHeading(warnings, { has_brief: hasBrief, job, input }) {
  const isSolved = hasBrief || job?.kind === "solve";
  return h(
    "div.heading",
    h(
      "h1",
      warnings.length ? `Ready, with ${counted(warnings.length, "warning")}` : "Ready to solve",
    ),
    h(
      "p",
      warnings.length
        ? "It can be solved, but look at these first."
        : "Check that the map and the facts are as you meant them.",
    ),
    h(
      "div.buttons",
      isSolved
        ? button("See the result", () => goTo("solve"), "primary")
        : button("Find the best plan", solve, "primary"),
      button("Try plans of your own", () => goTo("what-if")),
      input.is_sample && button("Download it", () => download("sample"), "quiet"),
    ),
  );
}

function folded(title, lines) {
  const list = h(
    "ul.points",
    lines.map((line) => h("li", line)),
  );
  return (
    lines.length > 0 &&
    h("details", { key: title }, h("summary", `${title} (${lines.length})`), list)
  );
}
