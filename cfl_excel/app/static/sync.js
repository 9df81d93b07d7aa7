// Keeps the state up to date with the server: polls its status, and loads what the screen needs.
//
// Every change on the server raises its revision. An answer for an older revision is dropped, so a
// late one never overwrites a newer click.

import { get, Refusal, saveFile, ServerGone } from "./server.js";
import { currentScreen, state, update } from "./state.js";

const POLL_MS = { busy: 250, idle: 1000 };
const NOTICE_MS = 6000;
// For each thing that is loaded, the version that was last asked for.
const asked = {};
// A job's best plan can change faster than it is scored, so it is followed one load at a time.
let loading = 0;
let followedPlan = null;

export async function poll() {
  try {
    const status = await get("status");
    if (state.ended === "lost") update({ ended: null });
    takeStatus(status);
  } catch (error) {
    showFailure(error);
  }
  if (state.ended !== "quit") setTimeout(poll, state.status?.job ? POLL_MS.busy : POLL_MS.idle);
}

export function takeStatus(status) {
  const before = state.status;
  if (before && status.revision < before.revision) return;
  if (JSON.stringify(status) === JSON.stringify(before)) return;
  if (status.input?.number !== before?.input?.number) forgetInput();
  update({ status });
  if (before && status.last_job && status.last_job.number !== before.last_job?.number) {
    announce(status.last_job);
  }
  loadScreen();
}

function forgetInput() {
  const loaded = [
    "workbook",
    "market",
    "controls",
    "whatIf",
    "customer",
    "comparison",
    "bestSoFar",
  ];
  for (const name of [...loaded, "selectedPlace", "selectedCustomer"]) state[name] = null;
  state.notice = null;
  state.siteFilter = state.customerFilter = "";
}

async function announce(job) {
  const isOnScreen = job.kind === "solve" && currentScreen() === "solve" && !state.status.has_brief;
  if (job.faults.length && !isOnScreen)
    return update({ notice: { text: job.remark, faults: job.faults } });
  if (job.remark) return tell(job.remark);
  if (job.kind !== "report") return;
  const button = { label: "Results workbook too", onclick: () => download("plan-results") };
  await download("plan-report", button);
}

export async function download(kind, button = null) {
  update({ busy: "Preparing the file" });
  try {
    const { name, notes } = await saveFile(kind);
    const text = `${name} is in your downloads.`;
    if (notes.length || button) update({ notice: { text, notes, button } });
    else tell(text);
  } catch (error) {
    showFailure(error);
  }
  update({ busy: null });
}

/** Show good news for a few seconds. */
export function tell(text) {
  const notice = { text };
  update({ notice });
  setTimeout(() => state.notice === notice && update({ notice: null }), NOTICE_MS);
}

export function showFailure(error) {
  if (error instanceof ServerGone) update({ ended: state.ended ?? "lost" });
  else if (error instanceof Refusal) update({ notice: { faults: error.faults } });
  else throw error;
}

/** Load whatever the screen shows that is out of date. */
export function loadScreen() {
  const { revision, input, job } = state.status;
  const screen = currentScreen();
  if (!loading || !job) followedPlan = job?.plan;
  // The server drops a proof for any other request, so a screen that is left must ask anew.
  if (screen !== "what-if" && !state.whatIf?.proven) delete asked.whatIf;
  if (screen !== "compare" && !state.comparison?.proven) delete asked.comparison;
  if (screen === "start") return;
  if (screen === "workbook" || screen === "solve") once("workbook", input.number, loadWorkbook);
  if (screen === "solve" && job?.kind === "solve")
    once("bestSoFar", `${revision} ${followedPlan}`, loadBestSoFar);
  if (screen === "what-if" || screen === "compare") once("controls", revision, loadControls);
  if (state.controls?.revision !== revision) return;
  if (screen === "compare")
    once("comparison", revision, () => loadScores("comparison", "comparison"));
  if (screen !== "what-if") return;
  const searched = job?.kind === "search" ? followedPlan : "";
  once("whatIf", `${revision} ${searched}`, () => loadScores("whatIf", "what-if"));
  if (state.selectedCustomer !== null && state.whatIf?.revision === revision) {
    once("customer", `${revision} ${state.whatIf.proven} ${state.selectedCustomer}`, loadCustomer);
  }
}

async function once(name, version, load) {
  if (asked[name] === version) return;
  asked[name] = version;
  loading += 1;
  try {
    await load();
  } catch (error) {
    if (asked[name] === version) showFailure(error);
  }
  loading -= 1;
}

async function loadWorkbook() {
  const workbook = await get("workbook");
  if (workbook.number === state.status.input.number) update({ workbook });
}

async function loadBestSoFar() {
  const version = asked.bestSoFar;
  if (!state.status.job.plan) return update({ bestSoFar: null });
  const bestSoFar = await get("best-so-far");
  if (asked.bestSoFar === version && bestSoFar.network) update({ bestSoFar });
}

async function loadControls() {
  const controls = await get(`controls?market=${state.controls?.market_key ?? ""}`);
  if (controls.revision < state.status.revision) return;
  // Scores name DCs by their rows, which a new site shifts.
  const places = controls.market && { market: controls.market, whatIf: null, comparison: null };
  update({ controls, ...places });
  loadScreen();
}

/** Show the first answer, which may be an estimate, and then the proven one. */
async function loadScores(name, path) {
  const version = asked[name];
  const isCurrent = (scores) =>
    asked[name] === version && scores.revision === state.status.revision;
  const first = await get(path);
  if (!isCurrent(first)) return;
  const isProving = !first.proven && state.status.job?.kind !== "search";
  update({ [name]: { ...first, isProving } });
  loadScreen();
  if (!isProving) return;
  const second = await get(`${path}?prove`);
  if (!isCurrent(second)) return;
  update({ [name]: second });
  loadScreen();
}

async function loadCustomer() {
  const customer = await get(`customers/${state.selectedCustomer}`);
  const isCurrent =
    customer.revision === state.status.revision && customer.index === state.selectedCustomer;
  if (isCurrent) update({ customer });
}
