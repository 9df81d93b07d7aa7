// <network-map>: the land as SVG, customers and deliveries on a canvas, and a button for each place.
// Give it a `scene`, as looks.js describes one.

import { h, patch } from "../dom.js";
import { Camera } from "./camera.js";
import { customerAt, paint } from "./canvas.js";
import { lookOf, shareText, symbol } from "./looks.js";
import { keepInView, labelSides, nearestInDirection, spreadMarks } from "./layout.js";

const DRAG_PIXELS = 4;
const ZOOM_STEP = 1.5;
// With more places than this, candidates get small marks.
const MANY_PLACES = 70;

class NetworkMap extends HTMLElement {
  #scene = null;
  #camera = null;
  #land = h("div.land");
  #canvas = h("canvas");
  #marks = h("div.marks");
  #tip = h("div.tip", { hidden: true });
  #observer = new ResizeObserver(() => this.#draw());
  // Each place that has coordinates, with its `home` on the screen and the `spot` of its mark.
  #placed = [];
  // The one mark that Tab stops at. The arrow keys lead to the others.
  #tabStop = null;
  #circles = [];
  #paintedFrom = [];

  get scene() {
    return this.#scene;
  }

  set scene(scene) {
    const before = this.#scene;
    this.#scene = scene;
    if (scene.market !== before?.market) this.#camera = null;
    const shown = ["market", "network", "years", "controls", "selectedPlace", "selectedCustomer"];
    if (shown.some((name) => scene[name] !== before?.[name])) this.#draw();
  }

  connectedCallback() {
    if (!this.firstChild) {
      this.append(this.#land, this.#canvas, this.#marks, this.#tip);
      if (!this.#scene.isSmall) this.#listen();
    }
    this.#observer.observe(this);
  }

  disconnectedCallback() {
    this.#observer.disconnect();
  }

  #draw() {
    if (!this.clientWidth || !this.clientHeight) return;
    const { market, isSmall } = this.#scene;
    const rem = parseFloat(getComputedStyle(document.documentElement).fontSize);
    if (!this.#camera) this.#setUp(market);
    this.#camera.resize(this.clientWidth, this.clientHeight, isSmall ? 0.7 * rem : 2.4 * rem);
    const viewBox = this.#camera.viewBox();
    if (viewBox !== this.#land.firstChild.getAttribute("viewBox"))
      this.#land.firstChild.setAttribute("viewBox", viewBox);

    const isCrowded = market.places.length > MANY_PLACES;
    const markSize = (isSmall ? 0.8 : isCrowded ? 1.2 : 1.65) * rem;
    this.style.setProperty("--mark", `${markSize}px`);
    this.#placed = market.places
      .filter((place) => market.dc_points[place.dcs[0].row])
      .map((place) => ({
        place,
        look: lookOf(place, this.#scene),
        home: this.#camera.toScreen(market.dc_points[place.dcs[0].row]),
      }))
      .filter(({ look }) => !isSmall || look.kind !== "candidate");
    spreadMarks(this.#placed, markSize, isSmall ? 0 : 0.95 * markSize);
    keepInView(this.#placed, markSize, this.#camera);
    // Painting is the slow part, and a click changes nothing of it until its score arrives.
    const inputs = [
      market,
      this.#scene.network,
      this.#scene.selectedCustomer,
      viewBox,
      this.#camera.size.join(),
    ];
    if (inputs.some((input, index) => input !== this.#paintedFrom[index])) {
      this.#circles = paint(this.#canvas, this.#scene, this.#camera, this.#placed);
      this.#paintedFrom = inputs;
    }

    const sides = isSmall
      ? new Map()
      : labelSides(this.#placed, markSize, 0.86 * rem, this.#camera);
    const inView = this.#placed.filter(({ spot }) => this.#camera.shows(spot));
    const tabStop = inView.find(({ place }) => place.name === this.#tabStop) ?? inView[0];
    patch(
      this.#marks,
      inView.map((mark) => this.#mark(mark, sides.get(mark), mark === tabStop)),
    );
  }

  #setUp(market) {
    // The server draws this from outlines alone, so it holds nothing of the planner's.
    const drawing = market.land.svg.replace("<svg ", '<svg xmlns="http://www.w3.org/2000/svg" ');
    this.#land.replaceChildren(
      new DOMParser().parseFromString(drawing, "image/svg+xml").documentElement,
    );
    this.#land.classList.toggle("sea", market.land.has_sea);
    this.#camera = new Camera([...market.dc_points, ...market.customers.points].filter(Boolean));
  }

  #mark(mark, side, isTabStop) {
    const { place, look, spot } = mark;
    const { onPlace, selectedPlace } = this.#scene;
    const options = {
      key: place.name,
      class: [
        look.kind,
        side ?? "unlabelled",
        look.isUnusable && "unusable",
        place.name === selectedPlace && "selected",
      ],
      style: { left: `${spot[0]}px`, top: `${spot[1]}px` },
    };
    const content = [symbol(look), h("span.label", look.label)];
    if (!onPlace || (place.owner && place.owner !== "leader"))
      return h("div.mark", options, content);
    const asButton = {
      type: "button",
      tabindex: isTabStop ? 0 : -1,
      "aria-pressed": look.isOn,
      "aria-label": [place.name, look.status].filter(Boolean).join(": "),
      onclick: (event) =>
        event.shiftKey ? this.#scene.onInspect(place) : this.#scene.onPlace(place),
      oncontextmenu: (event) => {
        event.preventDefault();
        this.#scene.onInspect(place);
      },
      onkeydown: (event) => this.#onKey(event, mark),
    };
    return h("button.mark", { ...options, ...asButton }, content);
  }

  #onKey(event, from) {
    const ours = this.#placed.filter(({ place }) => (place.owner ?? "leader") === "leader");
    const next = nearestInDirection(from, ours, event.key);
    if (!next) return;
    event.preventDefault();
    this.#tabStop = next.place.name;
    if (!this.#camera.shows(next.spot)) this.#camera.centreOn(next.spot);
    this.#draw();
    this.#marks.querySelector("[tabindex='0']").focus({ preventScroll: true });
  }

  #listen() {
    const move = (change) => {
      change(this.#camera);
      this.#tip.hidden = true;
      this.#draw();
    };
    const control = (text, label, change) =>
      h(
        "button",
        { type: "button", "aria-label": label, title: label, onclick: () => move(change) },
        text,
      );
    this.append(
      h(
        "div.zoom",
        control("+", "Zoom in", (camera) => camera.zoom(ZOOM_STEP)),
        control("−", "Zoom out", (camera) => camera.zoom(1 / ZOOM_STEP)),
        control("Fit", "Show all places", (camera) => camera.reset()),
      ),
    );
    this.onwheel = (event) => {
      event.preventDefault();
      move((camera) => camera.zoom(Math.exp(-event.deltaY / 400), this.#pointOf(event)));
    };
    this.#listenToPointer(move);
  }

  #listenToPointer(move) {
    let last = null;
    let isDragging = false;
    this.#canvas.onpointerdown = (event) => {
      [last, isDragging] = [this.#pointOf(event), false];
      this.#canvas.setPointerCapture(event.pointerId);
    };
    this.#canvas.onpointermove = (event) => {
      const point = this.#pointOf(event);
      if (!last) return this.#showTip(point);
      const step = [point[0] - last[0], point[1] - last[1]];
      isDragging ||= Math.hypot(...step) > DRAG_PIXELS;
      if (!isDragging) return;
      last = point;
      move((camera) => camera.pan(step));
    };
    this.#canvas.onpointerup = (event) => {
      const customer = isDragging ? null : customerAt(this.#circles, this.#pointOf(event));
      last = null;
      if (customer !== null) this.#scene.onCustomer?.(customer);
    };
    this.#canvas.onpointercancel = () => (last = null);
    this.#canvas.onpointerleave = () => (this.#tip.hidden = true);
  }

  #showTip(point) {
    const index = customerAt(this.#circles, point);
    this.#tip.hidden = index === null;
    this.#canvas.classList.toggle("over", index !== null && Boolean(this.#scene.onCustomer));
    if (index === null) return;
    this.#tip.replaceChildren(
      h("b", this.#scene.market.customers.names[index]),
      shareText(this.#scene, index),
    );
    const left = Math.max(0, Math.min(point[0] + 12, this.clientWidth - this.#tip.offsetWidth));
    const top = Math.min(point[1] + 16, this.clientHeight - this.#tip.offsetHeight);
    Object.assign(this.#tip.style, { left: `${left}px`, top: `${top}px` });
  }

  #pointOf(event) {
    const box = this.getBoundingClientRect();
    return [event.clientX - box.left, event.clientY - box.top];
  }
}

customElements.define("network-map", NetworkMap);
