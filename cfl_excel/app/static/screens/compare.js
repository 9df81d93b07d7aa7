// The kept plans side by side, all on the same figures.

import { act, goTo, send } from "../commands.js";
import { h } from "../dom.js";
import { button, counted, difference, figureLabel, proofBadge, spinner } from "../parts.js";
import { state } from "../state.js";
import { download } from "../sync.js";

export function compareScreen() {
  const { comparison, controls, market, status } = state;
  if (!comparison) return spinner("Scoring the plans");
  const { plans } = comparison;
  const figures = controls.changes.length
    ? `with your changes (${controls.changes.join("; ")})`
    : "on the workbook's figures";
  const copyHint =
    "It has your changes, and your plans as rows of Scenarios. Your own file stays as it is.";
  return [
    h(
      "div.toolbar",
      h(
        "div.title",
        h("h1", "Plans side by side", proofBadge(comparison)),
        h("p", `All are scored ${figures}.`),
      ),
      button("Download a copy of the workbook", () => download("copy"), "primary", {
        title: copyHint,
      }),
    ),
    h(
      "div.scroll",
      h(
        "table.comparison",
        h(
          "thead",
          h(
            "tr",
            h("td"),
            plans.map((plan) => h("th", { scope: "col" }, plan.name, warningBadge(plan))),
          ),
        ),
        h(
          "tbody",
          market.land &&
            row("", plans, (plan) =>
              h("network-map.small", { scene: { market, network: plan.network, isSmall: true } }),
            ),
          figureRows(plans),
          row(market.firms.leader, plans, (plan) => [
            lines(plan.plan),
            plan.warnings.map((text) => h("p.flag", text)),
          ]),
          market.firms.follower && row(market.firms.follower, plans, (plan) => lines(plan.reply)),
        ),
        h(
          "tfoot",
          h(
            "tr",
            h("td"),
            plans.map((plan) => h("td", buttons(plan))),
          ),
        ),
      ),
      status.kept === 0 &&
        h("p.hint", "To add a column, give a plan a name under What if and keep it."),
    ),
  ];
}

function warningBadge({ warnings = [] }) {
  return (
    warnings.length > 0 &&
    h("span.badge.broken", { title: warnings.join(" ") }, counted(warnings.length, "warning"))
  );
}

function row(label, plans, cell, kind = "") {
  const content = (plan) =>
    plan.network ? cell(plan) : kind === "headline" && "It has a site that is gone.";
  return h(
    "tr",
    { class: kind },
    h("th", { scope: "row" }, label),
    plans.map((plan) => h("td", content(plan))),
  );
}

function figureRows(plans) {
  const all = plans.flatMap((plan) => plan.figures ?? []);
  return [...new Set(all.map((figure) => figure.key))].map((key) => {
    // Under 'worst case', each plan's headline may come from another future.
    const labels = new Set(
      all.filter((figure) => figure.key === key).map((figure) => figure.label),
    );
    const cell = (plan) => {
      const figure = plan.figures.find((each) => each.key === key);
      return (
        figure && [
          h("b", figure.text),
          difference(figure),
          labels.size > 1 && h("p.hint", figure.label),
        ]
      );
    };
    return row(
      labels.size > 1 ? "Headline" : figureLabel(all.find((figure) => figure.key === key)),
      plans,
      cell,
      key,
    );
  });
}

function lines(steps) {
  return steps.map((line) => h("p", line));
}

function buttons({ kind, name, network }) {
  const show = async () => (await act("show_compared", { kind, name })) && goTo("what-if");
  const about = (action) => ({ "aria-label": `${action}: ${name}` });
  return h(
    "div.buttons",
    network && button("Report", () => send("evaluate", { kind, name }), "", about("Report")),
    network && button("Show on map", show, "", about("Show on map")),
    kind === "kept" && button("Remove", () => act("forget", { name }), "quiet", about("Remove")),
  );
}
