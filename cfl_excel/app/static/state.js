// All that the page knows. The server holds the work itself, so a reload loses none of it.

export const state = {
  // From the server.
  status: null,
  workbook: null,
  market: null,
  controls: null,
  whatIf: null,
  customer: null,
  comparison: null,
  bestSoFar: null,

  // The page's own.
  screen: location.hash.slice(1),
  panel: "sites",
  selectedPlace: null,
  selectedCustomer: null,
  isAddingSite: false,
  siteFilter: "",
  customerFilter: "",
  // What is being waited for, in words.
  busy: null,
  // `text`, and perhaps `faults`, `notes` and a `button`.
  notice: null,
  // `title`, `text`, `confirm` and `onConfirm`.
  question: null,
  isDragging: false,
  // "quit" or "lost", once the server no longer answers.
  ended: null,
};

let listener = () => {};

export function onUpdate(callback) {
  listener = callback;
}

export function update(changes) {
  Object.assign(state, changes);
  listener();
}

/** The screen that is asked for, or the furthest one that there is something to show on. */
export function currentScreen() {
  const input = state.status?.input;
  if (!input || state.screen === "start") return "start";
  return input.is_readable && ["solve", "what-if", "compare"].includes(state.screen)
    ? state.screen
    : "workbook";
}
