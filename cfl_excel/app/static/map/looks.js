// How a place and a customer look under a plan. Shapes differ as well as colours.
//
// A scene has the `market`, and perhaps a scored `network`, our own steps as `years`, the what-if's
// `controls`, the selection, and `onPlace`, `onInspect` and `onCustomer` for clicks.

import { h } from "../dom.js";

export const OWNERS = ["leader", "follower", "other"];

/** The place's `kind` of symbol, its `label` on the map, its `status` in words, and whether it is open. */
export function lookOf(place, { market, network, years, controls }) {
  const stepIn = (steps) => place.dcs.find((dc) => Object.hasOwn(steps ?? {}, dc.name))?.name;
  const steps = years ?? network?.years;
  const [ours, theirs] = [stepIn(steps), stepIn(network?.reply)];
  const when = (year) => (network?.has_phases ? ` in year ${year}` : "");
  const dated = (name, year) => (network?.has_phases ? `${name} · year ${year}` : name);
  const decision = decisionAt(place, controls);
  const look = (kind, label, status, isOn = false) => {
    const said = place.owner ? "" : { open: "pinned", closed: "banned" }[decision];
    const isUnusable = !place.owner && !place.dcs.some((dc) => dc.is_ours);
    return {
      kind,
      label,
      isOn,
      isUnusable,
      mark: said,
      status: [status, said].filter(Boolean).join(" · "),
    };
  };

  if (place.owner === "leader") {
    if (!ours) return look("leader existing", place.name, "open", true);
    return look("closed", dated(`${place.name} closes`, steps[ours]), `closes${when(steps[ours])}`);
  }
  if (place.owner) return look(`${place.owner} existing`, place.name, market.firms[place.owner]);
  if (ours && network?.lost.includes(ours))
    return look("follower new lost", `${place.name} · lost`, "lost to the rival", true);
  // Until the new reply arrives, a site that we have just taken is still in the old one.
  const isShared = ours && theirs && Object.hasOwn(network.years, ours);
  if (isShared)
    return look(
      "leader new shared",
      `${dated(ours, steps[ours])} · both firms`,
      "both firms open",
      true,
    );
  if (ours) return look("leader new", dated(ours, steps[ours]), `opens${when(steps[ours])}`, true);
  if (theirs)
    return look(
      "follower new",
      dated(theirs, network.reply[theirs]),
      `rival opens${when(network.reply[theirs])}`,
    );
  return look("candidate", place.name, place.dcs.some((dc) => dc.is_ours) ? "" : "not open to you");
}

function decisionAt(place, controls) {
  const decisions = place.dcs
    .filter((dc) => dc.is_ours)
    .map((dc) => controls?.dcs[dc.name].decision);
  if (decisions.includes("open")) return "open";
  return decisions.length && decisions.every((decision) => decision === "closed") ? "closed" : null;
}

export function symbol({ kind, mark }) {
  return h("span.symbol", { class: `${kind} ${mark ?? ""}`, "aria-hidden": true }, h("i"));
}

/** A customer's shares as a small bar. What nobody delivers stays grey. */
export function shareBar(network, index) {
  const part = (owner) =>
    h("span", { class: owner, style: { width: `${100 * network.shares[owner][index]}%` } });
  return h("span.shares", network ? OWNERS.map(part) : []);
}

/** The same in words. */
export function shareText({ market, network }, index) {
  if (!network) return "";
  const served = OWNERS.filter((owner) => network.shares[owner][index] > 0);
  const parts = served.map(
    (owner) => `${market.firms[owner]} ${Math.round(100 * network.shares[owner][index])}%`,
  );
  return parts.join(", ") || "Unserved";
}
