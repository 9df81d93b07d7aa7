// One customer's shares and distances, and a list to find any other in.

import { selectCustomer } from "../commands.js";
import { h } from "../dom.js";
import { shareBar } from "../map/looks.js";
import { matches } from "../parts.js";
import { state, update } from "../state.js";

const MOST_ROWS = 100;

export function customerPanel() {
  const { market, customer, customerFilter, selectedCustomer, whatIf } = state;
  const { names } = market.customers;
  const found = [...names.keys()].filter((index) => matches(names[index], customerFilter));
  const oninput = (event) => update({ customerFilter: event.target.value });
  const row = (index) => {
    const options = {
      type: "button",
      "aria-pressed": index === selectedCustomer,
      onclick: () => selectCustomer(index),
    };
    return h(
      "li",
      { key: index },
      h("button", options, h("span", names[index]), shareBar(whatIf?.network, index)),
    );
  };
  return [
    h(
      "div.chosen",
      { "aria-live": "polite" },
      customer
        ? card(customer, names[customer.index])
        : h("p.hint", "Choose a customer to see who serves it, and why."),
    ),
    h("input.filter", {
      type: "search",
      placeholder: "Find a customer",
      "aria-label": "Find a customer",
      value: customerFilter,
      oninput,
    }),
    h("ul.customers", found.slice(0, MOST_ROWS).map(row)),
    found.length > MOST_ROWS &&
      h("p.hint", `Type a name to find the other ${found.length - MOST_ROWS}.`),
  ];
}

function card(customer, name) {
  const firm = ({ owner, name: firmName, share, text, from }) =>
    h(
      "li",
      { class: owner },
      h("p", h("span", firmName), h("b", text)),
      h("div.meter", h("span", { style: { width: `${100 * share}%` } })),
      h("small", from),
    );
  return h(
    "article.customer",
    h("h3", name, !customer.proven && h("span.badge.estimate", "Estimate")),
    customer.demand && h("p.hint", customer.demand),
    h("ul", customer.firms.map(firm)),
    customer.reasons.map((reason) => h("p", reason)),
    h("p.hint", customer.rule),
  );
}
