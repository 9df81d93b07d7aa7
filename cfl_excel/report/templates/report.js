"use strict";

const collator = new Intl.Collator(undefined, { numeric: true, sensitivity: "base" });

// Case, accents and the invisible marks around right-to-left names do not count in a search.
const folded = (text) => text.normalize("NFKD").replace(/[\p{M}\u2068\u2069]/gu, "").toLowerCase();

function sortValue(cell, numeric) {
  const text = cell.firstChild?.nodeType === Node.TEXT_NODE ? cell.firstChild.data : "";
  if (text === "") return null;
  return numeric ? parseFloat(text.replaceAll(",", "")) : text;
}

function sortBy(table, header) {
  const numeric = header.classList.contains("n");
  const sign = header.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  for (const other of header.parentElement.cells) other.removeAttribute("aria-sort");
  header.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");

  const body = table.tBodies[0];
  const entries = [...body.rows].map((row) => [sortValue(row.cells[header.cellIndex], numeric), row]);
  entries.sort(([a], [b]) => {
    if (a === null || b === null) return (a === null) - (b === null); // Blanks stay last.
    return sign * (numeric ? a - b : collator.compare(a, b));
  });
  body.replaceChildren();
  for (const [, row] of entries) body.append(row);
}

function makeSortable(table) {
  for (const header of table.tHead.rows[0].cells) {
    const button = document.createElement("button");
    button.append(...header.childNodes);
    header.append(button);
    header.addEventListener("click", () => sortBy(table, header));
  }
}

function makeFilterable(block, table) {
  const input = Object.assign(document.createElement("input"), { type: "search", placeholder: "Filter" });
  input.setAttribute("aria-label", `Filter ${table.parentElement.getAttribute("aria-label")}`);
  const count = document.createElement("output");
  const control = Object.assign(document.createElement("div"), { className: "filter" });
  control.append(count, input);
  block.querySelector(".table-head").append(control);

  let entries;
  input.addEventListener("input", () => {
    entries ??= [...table.tBodies[0].rows].map((row) => [
      folded([...row.cells].map((cell) => cell.textContent).join(" ")),
      row,
    ]);
    const words = folded(input.value).split(/\s+/).filter(Boolean);
    for (const [text, row] of entries) row.hidden = !words.every((word) => text.includes(word));
    const shown = entries.filter(([, row]) => !row.hidden).length;
    count.value = words.length ? `${shown.toLocaleString("en")} of ${entries.length.toLocaleString("en")} rows` : "";
    block.querySelector("details")?.setAttribute("open", "");
  });
}

for (const block of document.querySelectorAll("#appendix .table")) {
  const table = block.querySelector("table");
  makeSortable(table);
  if ("filter" in block.dataset) makeFilterable(block, table);
}

// Long names or many warnings can overfill a page of the brief. It is then printed a little smaller.
const PAGE_HEIGHT = (253 / 25.4) * 96;
const SMALLEST_FIT = 0.7;

function fitToPaper(page) {
  page.style.minHeight = "0"; // Measure what it holds, and not the sheet that it fills.
  let fit = 1;
  do {
    page.style.setProperty("--fit", fit);
    fit -= 0.02;
  } while (page.getBoundingClientRect().height > PAGE_HEIGHT && fit >= SMALLEST_FIT);
  page.style.minHeight = "";
}

// The browser counts its pages before it lets a script see them, so measure on screen, as if printing.
addEventListener("beforeprint", () => {
  const rules = [...document.styleSheets[0].cssRules].filter((rule) => rule.media);
  const usual = rules.map((rule) => rule.media.mediaText);
  for (const { media } of rules) media.mediaText = media.mediaText === "print" ? "all" : "not all";
  document.querySelectorAll(".page").forEach(fitToPaper);
  rules.forEach((rule, position) => (rule.media.mediaText = usual[position]));
});
