// What the planner can ask for.

import { post, setup } from "./server.js";
import { state, update } from "./state.js";
import { loadScreen, showFailure, takeStatus, tell } from "./sync.js";

let lastCommand = Promise.resolve();

/** Send a command once those before it are through. Resolves to whether it was carried out. */
export function send(path, body, busy = null) {
  lastCommand = lastCommand.then(async () => {
    if (busy || state.notice?.faults) update({ busy, notice: null });
    try {
      const { remark, status } = await post(path, body);
      takeStatus(status);
      if (remark) tell(remark);
      return true;
    } catch (error) {
      showFailure(error);
      return false;
    } finally {
      if (busy) update({ busy: null });
    }
  });
  return lastCommand;
}

/** One of the what-if's actions, as the server's `Exploration` names them. */
export function act(action, details = {}, busy = null) {
  return send("act", { action, arguments: details }, busy);
}

export function goTo(screen) {
  if (location.hash !== `#${screen}`) history.pushState(null, "", `#${screen}`);
  update({ screen });
  loadScreen();
}

export async function solve() {
  if (await send("solve")) goTo("solve");
}

export function selectPlace(name) {
  update({ selectedPlace: name, panel: "sites" });
  document.querySelector(".site.selected")?.scrollIntoView({ block: "nearest" });
}

export function selectCustomer(index) {
  update({ selectedCustomer: index, panel: "customers" });
  loadScreen();
}

export function openSample(name) {
  open(`${name}.xlsx`, () => send("open/sample", { name }, `Reading ${name}.xlsx`));
}

/** Upload one workbook, or the CSV files of a folder. */
export function openFiles(files, folder = "") {
  const size = files.reduce((sum, file) => sum + file.size, 0);
  const name = folder || (files.length === 1 ? files[0].name : "CSV files");
  if (size > setup.largest_upload) {
    const found = `'${name}' is larger than the limit of ${setup.largest_upload / 1e6} MB.`;
    const remedy = "Copy the input sheets into a new workbook, as values.";
    return update({ notice: { faults: [{ found, remedy }] } });
  }
  const form = new FormData();
  form.append("folder", folder);
  for (const file of files) form.append("files", file, file.name);
  open(name, () => send("open/upload", form, `Reading ${name}`));
}

function open(name, read) {
  const { input, has_work: hasWork } = state.status;
  const onConfirm = async () => (await read()) && goTo("workbook");
  if (!hasWork) return onConfirm();
  const kept = input.name === name ? "Your kept plans stay." : "So do your kept plans.";
  const text = `The results and what-ifs of ${input.name} go, unless you have downloaded them. ${kept}`;
  update({ question: { title: `Open ${name}?`, text, confirm: "Open", onConfirm } });
}

/** Read the watched workbook again. If it has errors, show those. */
export async function readAgain(andSolve) {
  if (!(await send("open/again", {}, `Reading ${state.status.input.name}`))) return;
  if (andSolve && state.status.input.is_readable) solve();
  else goTo("workbook");
}

export function quit() {
  const onConfirm = () => post("quit").then(() => update({ ended: "quit" }), showFailure);
  if (!state.status.has_work && !state.status.job) return onConfirm();
  const text = "Results, what-ifs and kept plans go with it, unless you have downloaded them.";
  update({ question: { title: "Quit cfl-excel?", text, confirm: "Quit", onConfirm } });
}
