// What surrounds every screen: the header, banners, notices and questions.

import { goTo, quit, readAgain, send } from "./commands.js";
import { h } from "./dom.js";
import { button, faultList, spinner } from "./parts.js";
import { currentScreen, state, update } from "./state.js";

const STEPS = { workbook: "Workbook", solve: "Solve", "what-if": "What if", compare: "Compare" };
const JOBS = {
  solve: "Solving",
  search: "Searching for the best plan",
  report: "Writing the plan's report",
};

export function header() {
  const { input, kept } = state.status;
  const step = ([screen, label], index) => {
    const isOpen = screen === "workbook" ? input : input?.is_readable;
    const options = {
      type: "button",
      disabled: !isOpen,
      "aria-current": screen === currentScreen() ? "page" : null,
      onclick: () => goTo(screen),
    };
    const number = h("span.number", { "aria-hidden": true }, index + 1);
    return h("button", options, number, label, screen === "compare" && kept > 0 && ` (${kept})`);
  };
  return h(
    "header",
    h("div.brand", h("span.logo"), h("b", "cfl-excel"), input && h("span.file", input.name)),
    h("nav", { "aria-label": "Steps" }, Object.entries(STEPS).map(step)),
    h(
      "div.tools",
      input && button("Open another", () => goTo("start"), "quiet"),
      button("Quit", quit, "quiet"),
    ),
  );
}

export function banners() {
  const { input, job } = state.status;
  const hasOwnScreen = job?.kind === "solve" && currentScreen() === "solve";
  return [input?.was_saved && savedBanner(input), job && !hasOwnScreen && jobBanner(job)];
}

function savedBanner(input) {
  const loss = state.status.has_work
    ? " Reading it starts the what-ifs afresh. Kept plans stay."
    : "";
  return h(
    "div.banner.saved",
    { key: "saved", role: "status" },
    h("p", h("b", input.name), ` has been saved.${loss}`),
    button("Solve again", () => readAgain(true), "primary"),
    button("Only read it", () => readAgain(false)),
  );
}

function jobBanner(job) {
  return h(
    "div.banner",
    { key: "job" },
    spinner(`${JOBS[job.kind]}: ${job.stage} · ${job.seconds} s`),
    stopButton(job),
  );
}

export function stopButton(job, kind = "") {
  const title = job.is_stopping
    ? "End the run without waiting for its results"
    : "Keep the best plan so far";
  return button(job.is_stopping ? "End it now" : "Stop", () => send("stop"), kind, {
    title,
    key: "stop",
  });
}

export function overlays() {
  return [
    h(
      "div.notices",
      { "aria-live": "polite" },
      state.busy && h("div.notice", { key: "busy" }, spinner(state.busy)),
      notice(),
    ),
    state.isDragging && h("div.drop-cover", h("p", "Drop it to open it")),
    state.question && question(state.question),
  ];
}

function notice() {
  if (!state.notice) return null;
  const { text, faults, notes, button: offer } = state.notice;
  const close = {
    type: "button",
    "aria-label": "Dismiss",
    onclick: () => update({ notice: null }),
  };
  return h(
    "div.notice",
    { class: faults && "failed", role: faults ? "alert" : "status" },
    h(
      "div",
      faults && faultList(faults, "error"),
      text && h("p", text),
      notes?.length > 0 &&
        h(
          "ul.points",
          notes.map((note) => h("li", note)),
        ),
    ),
    offer && button(offer.label, offer.onclick),
    h("button.dismiss", close, "×"),
  );
}

function question({ title, text, confirm, onConfirm }) {
  // Closing the dialog itself gives the focus back to where it was.
  const close = () => document.querySelector("dialog").close();
  const agree = () => {
    close();
    onConfirm();
  };
  return h(
    "dialog",
    { "aria-label": title, onclose: () => update({ question: null }) },
    h("h2", title),
    h("p", text),
    h("div.buttons", button("Cancel", close), button(confirm, agree, "primary")),
  );
}

export function endScreen() {
  const [title, text] =
    state.ended === "quit"
      ? ["cfl-excel has ended", "You can close this tab. Your workbook is as you left it."]
      : [
          "cfl-excel is not running",
          "Start it again from its launcher, or with the command cfl-excel app.",
        ];
  return h("main.ended", h("span.logo"), h("h1", title), h("p", text));
}
