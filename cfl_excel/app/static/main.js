// Starts the page, and draws it whenever the state changes.

import { act } from "./commands.js";
import { h, patch } from "./dom.js";
import { acceptDrops } from "./dropping.js";
import { banners, endScreen, header, overlays } from "./frame.js";
import "./map/network-map.js";
import { compareScreen } from "./screens/compare.js";
import { solveScreen } from "./screens/solve.js";
import { startScreen } from "./screens/start.js";
import { workbookScreen } from "./screens/workbook.js";
import { currentScreen, onUpdate, state, update } from "./state.js";
import { loadScreen, poll } from "./sync.js";
import { whatIfScreen } from "./what-if/screen.js";

const SCREENS = {
  start: startScreen,
  workbook: workbookScreen,
  solve: solveScreen,
  "what-if": whatIfScreen,
  compare: compareScreen,
};
const root = document.getElementById("app");

function draw() {
  if (state.ended) return patch(root, [endScreen()]);
  if (!state.status) return;
  const screen = currentScreen();
  const main = h("main", { key: screen, class: screen }, SCREENS[screen]());
  patch(root, [header(), ...banners(), main, ...overlays()]);
  document.title = state.status.input ? `${state.status.input.name} · cfl-excel` : "cfl-excel";
  const dialog = root.querySelector("dialog");
  if (dialog && !dialog.open) dialog.showModal();
}

function onKey(event) {
  if (event.key === "Escape" && state.notice) update({ notice: null });
  const isShortcut = (event.ctrlKey || event.metaKey) && event.target.localName !== "input";
  if (!isShortcut || currentScreen() !== "what-if") return;
  const action = { z: event.shiftKey ? "redo" : "undo", y: "redo" }[event.key.toLowerCase()];
  if (!action) return;
  event.preventDefault();
  act(action);
}

onUpdate(draw);
acceptDrops();
addEventListener("keydown", onKey);
addEventListener("popstate", () => {
  update({ screen: location.hash.slice(1) });
  loadScreen();
});
poll();
