// The market with its legend: a map, or a board of names where there are no coordinates.

import { h } from "../dom.js";
import { counted } from "../parts.js";
import { lookOf, OWNERS, shareBar, shareText, symbol } from "./looks.js";

const MOST_ON_BOARD = 400;

export function marketView(scene, caption) {
  const picture = scene.market.land ? h("network-map", { scene }) : board(scene);
  return h("figure.market", h("figcaption", caption), picture, legend(scene));
}

function board(scene) {
  const { market, network, onPlace, onCustomer } = scene;
  const tag = onPlace ? "button" : "div";
  const tile = (place) => {
    const look = lookOf(place, scene);
    const options = {
      key: place.name,
      class: [look.kind, look.isUnusable && "unusable"],
      onclick: () => onPlace?.(place),
    };
    const asButton = onPlace && { type: "button", tabindex: 0, "aria-pressed": look.isOn };
    return h(
      `${tag}.tile`,
      { ...options, ...asButton },
      symbol(look),
      h("span", h("b", place.name), h("small", look.status || "candidate")),
    );
  };
  const chip = (name, index) => {
    const options = { title: shareText(scene, index), onclick: () => onCustomer?.(index) };
    const asButton = onCustomer && {
      type: "button",
      tabindex: -1,
      "aria-pressed": index === scene.selectedCustomer,
    };
    return h(`${tag}.chip`, { ...options, ...asButton }, h("span", name), shareBar(network, index));
  };
  const some = (title, items, draw) => [
    h(
      "h2",
      items.length > MOST_ON_BOARD
        ? `${title}: the first ${MOST_ON_BOARD} of ${items.length}`
        : title,
    ),
    h("div.grid", items.slice(0, MOST_ON_BOARD).map(draw)),
  ];
  return h(
    "div.board",
    some("Sites and DCs", market.places, tile),
    some("Customers", market.customers.names, chip),
  );
}

function legend({ market, network }) {
  const item = (kind, text) => h("li", symbol({ kind }), text);
  const firms = OWNERS.filter((owner) => market.firms[owner]);
  const unplaced = market.land
    ? [...market.dc_points, ...market.customers.points].filter((point) => !point).length
    : 0;
  return h(
    "ul.legend",
    firms.map((owner) => item(`${owner} existing`, market.firms[owner])),
    network && item("leader new", "New DC"),
    item("candidate", "Candidate"),
    network && h("li", h("span.dot.unserved"), "Unserved"),
    market.land && h("li", h("span.dot", { class: network && "split" }), "Customers"),
    unplaced > 0 && h("li.missing", `Not shown: ${counted(unplaced, "place")} without coordinates`),
  );
}
