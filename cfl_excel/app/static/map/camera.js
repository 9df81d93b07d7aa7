// Which part of the land is in view. Points are [x, y], on the land or in the screen's pixels.

const LEAST_ZOOM = 0.8;
const MOST_ZOOM = 40;
// A single place, or a row of them, still gets a view of this much land.
const LEAST_SPAN = 60;

export class Camera {
  constructor(points) {
    const extreme = (pick) =>
      [0, 1].map((axis) =>
        points.reduce((most, point) => pick(most, point[axis]), points[0][axis]),
      );
    [this.low, this.high] = [extreme(Math.min), extreme(Math.max)];
    this.reset();
  }

  reset() {
    this.zoomed = 1;
    this.centre = [0, 1].map((axis) => (this.low[axis] + this.high[axis]) / 2);
  }

  resize(width, height, margin) {
    this.size = [width, height];
    const fits = (axis) =>
      (this.size[axis] - 2 * margin) / Math.max(this.high[axis] - this.low[axis], LEAST_SPAN);
    this.fitted = Math.max(Math.min(fits(0), fits(1)), 0.01);
  }

  get scale() {
    return this.fitted * this.zoomed;
  }

  toScreen([x, y]) {
    return [
      (x - this.centre[0]) * this.scale + this.size[0] / 2,
      (y - this.centre[1]) * this.scale + this.size[1] / 2,
    ];
  }

  shows([x, y]) {
    return x >= 0 && y >= 0 && x <= this.size[0] && y <= this.size[1];
  }

  viewBox() {
    const span = this.size.map((length) => length / this.scale);
    return [this.centre[0] - span[0] / 2, this.centre[1] - span[1] / 2, ...span].join(" ");
  }

  /** Move the land by some pixels. The middle of the view stays among the places. */
  pan(step) {
    const moved = (axis) => this.centre[axis] - step[axis] / this.scale;
    this.centre = [0, 1].map((axis) =>
      Math.min(Math.max(moved(axis), this.low[axis]), this.high[axis]),
    );
  }

  centreOn(spot) {
    this.pan([0, 1].map((axis) => this.size[axis] / 2 - spot[axis]));
  }

  /** Zoom, with what lies at `spot` staying there. */
  zoom(factor, spot = this.size.map((length) => length / 2)) {
    const before = this.zoomed;
    this.zoomed = Math.min(Math.max(before * factor, LEAST_ZOOM), MOST_ZOOM);
    this.pan([0, 1].map((axis) => (spot[axis] - this.size[axis] / 2) * (1 - this.zoomed / before)));
  }
}
