// Where marks and their labels go, so that none hides another.

// Comparing every pair of more marks than this would slow a click.
const MOST_TO_SPREAD = 250;
// The map's area for each mark, in squares of the font's size.
const ROOM_TO_NAME_CANDIDATES = 50;
const WIDEST_LABEL = 18.6;
const ROUNDS = 12;
const DIRECTIONS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const ruler = document.createElement("canvas").getContext("2d");

/** Give each mark a `spot`: `lift` above its `home`, and clear of the others. No plan moves it. */
export function spreadMarks(marks, size, lift) {
  // The slight shift gives marks at the very same place a direction to part in.
  marks.forEach((mark, index) => (mark.spot = [mark.home[0] + index * 1e-4, mark.home[1] - lift]));
  if (marks.length > MOST_TO_SPREAD) return;
  for (let round = 0; round < ROUNDS; round++) {
    for (let a = 0; a < marks.length; a++) {
      for (let b = 0; b < a; b++) pushApart(marks[a].spot, marks[b].spot, 1.08 * size);
    }
  }
}

/** A place that is in view has its mark in view too. */
export function keepInView(marks, size, camera) {
  const inside = (at, axis) => Math.min(Math.max(at, size / 2), camera.size[axis] - size / 2);
  for (const mark of marks.filter(({ home }) => camera.shows(home))) {
    mark.spot = mark.spot.map(inside);
  }
}

function pushApart(one, other, room) {
  const [dx, dy] = [one[0] - other[0], one[1] - other[1]];
  if (Math.abs(dx) >= room || Math.abs(dy) >= room) return;
  const distance = Math.hypot(dx, dy) || 1e-4;
  const push = Math.max(room - distance, 0) / distance / 2;
  [one[0], one[1]] = [one[0] + dx * push, one[1] + dy * push];
  [other[0], other[1]] = [other[0] - dx * push, other[1] - dy * push];
}

/** For each mark whose label finds room, the side that it is on. What a plan changes comes first. */
export function labelSides(marks, size, fontSize, camera) {
  const rank = ({ look }) => (/new|closed/.test(look.kind) ? 0 : look.kind === "candidate" ? 2 : 1);
  const shown = marks.filter(({ spot }) => camera.shows(spot));
  const hasRoom =
    (camera.size[0] * camera.size[1]) / shown.length > ROOM_TO_NAME_CANDIDATES * fontSize ** 2;
  const wanted = shown.filter((mark) => rank(mark) < 2 || hasRoom);
  const taken = shown.map(({ spot: [x, y] }) => [
    x - 0.45 * size,
    y - 0.45 * size,
    0.9 * size,
    0.9 * size,
  ]);
  const isInView = ([x, y, width, height]) =>
    camera.shows([x, y]) && camera.shows([x + width, y + height]);
  const { fontFamily } = getComputedStyle(document.body);
  const sides = new Map();
  for (const mark of wanted.sort((a, b) => rank(a) - rank(b))) {
    ruler.font = `${rank(mark) ? 400 : 700} ${fontSize}px ${fontFamily}`;
    const width = Math.min(
      ruler.measureText(mark.look.label).width + (rank(mark) ? 2 : 0.8 * fontSize),
      WIDEST_LABEL * fontSize,
    );
    const boxes = boxesAround(mark.spot, 0.6 * size, width, (rank(mark) ? 1.1 : 1.5) * fontSize);
    const visible = Object.keys(boxes).filter((side) => isInView(boxes[side]));
    const clashes = (side) => taken.filter((box) => overlap(box, boxes[side])).length;
    const [best] = visible.sort((a, b) => clashes(a) - clashes(b));
    if (!best || (clashes(best) && rank(mark))) continue;
    sides.set(mark, best);
    taken.push(boxes[best]);
  }
  return sides;
}

function boxesAround([x, y], gap, width, height) {
  return {
    right: [x + gap, y - height / 2, width, height],
    left: [x - gap - width, y - height / 2, width, height],
    above: [x - width / 2, y - gap - height, width, height],
    below: [x - width / 2, y + gap, width, height],
  };
}

function overlap(a, b) {
  return a[0] < b[0] + b[2] && b[0] < a[0] + a[2] && a[1] < b[1] + b[3] && b[1] < a[1] + a[3];
}

/** The mark that an arrow key leads to, if there is one. */
export function nearestInDirection(from, marks, key) {
  if (!DIRECTIONS[key]) return null;
  const [dx, dy] = DIRECTIONS[key];
  const cost = ({ spot }) => {
    const [x, y] = [spot[0] - from.spot[0], spot[1] - from.spot[1]];
    const [ahead, aside] = [x * dx + y * dy, Math.abs(x * dy - y * dx)];
    return ahead > 0 ? ahead + 2 * aside : Infinity;
  };
  return marks.filter((mark) => cost(mark) < Infinity).sort((a, b) => cost(a) - cost(b))[0];
}
