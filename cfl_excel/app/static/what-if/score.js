// The plan's figures beside the recommended plan's.

import { act, send } from "../commands.js";
import { h } from "../dom.js";
import { button, counted, difference, figureLabel, moves, proofBadge } from "../parts.js";
import { state, update } from "../state.js";

export function scorePanel(scores) {
  const [headline, ...figures] = scores.figures;
  return [
    h(
      "div.scroll",
      h(
        "div.headline",
        { role: "status" },
        h("h2", headline.label, proofBadge(scores)),
        h("p.value", headline.text),
        standing(scores, headline),
      ),
      changedFigures(),
      scores.warnings.map((text) => h("p.flag", text)),
      scores.held && h("p.held", scores.held),
      figureTable(figures, scores),
      scores.volume && h("p.volume", scores.volume),
      moves(state.market.firms, scores),
      loads(scores),
    ),
    keepForm(),
  ];
}

function standing(scores, headline) {
  if (!state.controls.has_recommendation)
    return h("p", "Against doing nothing. Solve, to compare it with the best plan.");
  if (scores.is_reference) return h("p", "This is the recommended plan.");
  if (!headline.change) return h("p", "The same as the recommended plan's.");
  return h(
    "p",
    difference(headline),
    " against the recommended plan's ",
    h("span.amount", headline.other),
  );
}

function changedFigures() {
  const { changes } = state.controls;
  const text =
    changes.length > 2
      ? `${counted(changes.length, "change")} to the workbook's figures`
      : changes.join("; ");
  const onclick = () => update({ panel: "guesses" });
  return (
    changes.length > 0 &&
    h(
      "button.changes",
      { type: "button", onclick, title: "Both plans are scored with these changes" },
      text,
    )
  );
}

function figureTable(figures, { reference }) {
  const heading = (text) => h("th", { scope: "col" }, text);
  const row = (figure) =>
    h(
      "tr",
      h("th", { scope: "row" }, figureLabel(figure)),
      h("td", h("b", figure.text)),
      h("td.other", figure.other),
      h("td", difference(figure)),
    );
  const breakable = reference.replace("Recommended", "Recom\u00ADmended");
  const headings = h("tr", h("td"), ["This plan", breakable, "Change"].map(heading));
  return h("table.figures", h("thead", headings), h("tbody", figures.map(row)));
}

function loads({ loads: { title, rows }, reference }) {
  const largest = Math.max(1, ...rows.flatMap((row) => [row.load, row.other, row.limit]));
  const width = (amount) => `${(100 * (amount ?? 0)) / largest}%`;
  const row = ({ name, load, other, limit, text, use, change }) =>
    h(
      "li",
      { key: name },
      h(
        "p",
        h("span", name),
        h("span", h("b", text), use && ` · ${use} full`, change && h("span.change", change)),
      ),
      h(
        "div.load",
        h("span.limit", { style: { width: width(limit) } }),
        h("span.carried", { style: { width: width(load) } }),
        other !== null && h("span.before", { style: { left: width(other) } }),
      ),
    );
  return (
    rows.length > 0 &&
    h("div.loads", h("h2", title, h("small", h("span.before"), reference)), h("ul", rows.map(row)))
  );
}

function keepForm() {
  const onsubmit = async (event) => {
    event.preventDefault();
    const { plan } = event.target.elements;
    if (await act("keep", { name: plan.value })) plan.value = "";
  };
  const name = {
    name: "plan",
    placeholder: "Name this plan",
    "aria-label": "Name this plan",
    required: true,
    maxlength: 60,
    autocomplete: "off",
  };
  const report = () => send("evaluate", { kind: "draft", name: "" });
  return h(
    "form.keep",
    { onsubmit },
    h("input", name),
    button("Keep", () => {}, "", { type: "submit" }),
    button("Report", report, "", {
      disabled: Boolean(state.status.job),
      title: "Write this plan's report, with the rival answering",
    }),
  );
}
