// The solve as it runs, and then its brief.

import { goTo, solve } from "../commands.js";
import { h } from "../dom.js";
import { stopButton } from "../frame.js";
import { marketView } from "../map/market-view.js";
import { button, faultList, moves, spinner } from "../parts.js";
import { setup } from "../server.js";
import { state } from "../state.js";
import { download } from "../sync.js";

export function solveScreen() {
  const { job, has_brief: hasBrief, last_job: lastJob } = state.status;
  const isSolving = job?.kind === "solve";
  if (hasBrief && !isSolving) return brief();
  if (!state.workbook) return spinner("Reading");
  const { market } = state.workbook;
  const network = isSolving ? state.bestSoFar?.network : null;
  return [
    h("section.side", isSolving ? progress(job, market) : invitation(lastJob)),
    marketView({ market, network }, network ? "The best plan so far" : "The market today"),
  ];
}

function invitation(lastJob) {
  const faults = lastJob?.kind === "solve" ? lastJob.faults : [];
  return [
    h(
      "div.heading",
      h("h1", faults.length ? "The solve failed" : "Not solved yet"),
      h(
        "p",
        "The search weighs each plan against the competitor's best reply. You can stop it at any time.",
      ),
      h(
        "div.buttons",
        button(faults.length ? "Try again" : "Find the best plan", solve, "primary"),
      ),
    ),
    faults.length > 0 && faultList(faults, "error"),
  ];
}

function progress(job, market) {
  const fact = (label, value) => value && h("div", h("dt", label), h("dd", value));
  return [
    h(
      "div.heading",
      h("h1", job.is_stopping ? "Stopping" : "Finding the best plan"),
      spinner(`${job.stage} · ${job.seconds} s`),
      h(
        "div.meter",
        h("span", { style: { width: `${Math.min(100, (100 * job.seconds) / job.time_limit)}%` } }),
      ),
      h(
        "p",
        `It ends with a proof, or after ${job.time_limit} s. Each scenario may take as long again.`,
      ),
      h(
        "div.buttons",
        stopButton(job, "primary"),
        h("span.hint", "Stopping keeps the best plan so far."),
      ),
    ),
    state.bestSoFar && [h("h2", "The best plan so far"), moves(market.firms, state.bestSoFar)],
    h(
      "dl.facts.figures",
      fact(`Its estimated ${job.objective}`, job.value),
      fact("No plan can do better than", job.bound),
    ),
  ];
}

function brief() {
  return h(
    "div.brief",
    h(
      "div.toolbar",
      button("Download the report", () => download("report"), "primary"),
      button("Download the results workbook", () => download("results")),
      h("span.spacer"),
      button("Solve again", solve, "quiet", { title: "The search starts from this plan" }),
      button("Try changes on the map →", () => goTo("what-if")),
    ),
    h("iframe", { title: "The brief", src: `/brief?token=${setup.token}` }),
  );
}
