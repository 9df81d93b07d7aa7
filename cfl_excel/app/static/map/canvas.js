// Customers and deliveries, of which there can be too many for an element each.

import { OWNERS } from "./looks.js";

// The circles together cover at most this share of the map.
const COVER = 0.045;
// The smallest circles' radius, in a market with many customers and in one with few.
const SMALLEST_RADIUS = [2, 5];
// Beyond the first figure a firm's lines grow fainter, and beyond the second they are left out.
const FEW_LINES = 120;
const MOST_LINES = 1500;
const SMALLEST_PIE = 3;
const TURN = 2 * Math.PI;

/** Returns each customer's circle as [x, y, radius], or null where it has no coordinates. */
export function paint(canvas, scene, camera, marks) {
  const [width, height] = camera.size;
  [canvas.width, canvas.height] = [width * devicePixelRatio, height * devicePixelRatio];
  const pen = canvas.getContext("2d");
  pen.scale(devicePixelRatio, devicePixelRatio);
  const styles = getComputedStyle(canvas);
  const names = [
    ...OWNERS,
    ...OWNERS.map((owner) => `${owner}-share`),
    "ink",
    "muted",
    "grey",
    "unserved",
  ];
  const colours = Object.fromEntries(
    names.map((name) => [name, styles.getPropertyValue(`--${name}`)]),
  );

  const circles = circlesOf(scene, camera);
  if (scene.network) paintDeliveries(pen, scene, camera, circles, colours);
  paintStems(pen, marks, colours);
  const largestFirst = [...circles.keys()]
    .filter((index) => circles[index])
    .sort((a, b) => circles[b][2] - circles[a][2]);
  for (const index of largestFirst)
    paintCustomer(pen, circles[index], scene.network, index, colours);
  if (circles[scene.selectedCustomer]) paintRing(pen, circles[scene.selectedCustomer], colours);
  return circles;
}

function circlesOf({ market: { customers }, isSmall }, camera) {
  const [width, height] = camera.size;
  const areaAtRadiusOne = Math.PI * customers.sizes.reduce((sum, size) => sum + size * size, 0);
  const fitting = Math.sqrt((COVER * width * height) / areaAtRadiusOne);
  const largest =
    Math.min(fitting, Math.min(width, height) / 25) * Math.min(Math.sqrt(camera.zoomed), 2);
  const roomEach = camera.zoomed * Math.sqrt((width * height) / customers.sizes.length);
  const smallest = isSmall
    ? 1.5
    : Math.min(Math.max(roomEach / 13, SMALLEST_RADIUS[0]), SMALLEST_RADIUS[1]);
  const radius = (index) => Math.max(largest * customers.sizes[index], smallest);
  return customers.points.map(
    (point, index) => point && [...camera.toScreen(point), radius(index)],
  );
}

function paintDeliveries(
  pen,
  { market, network, selectedCustomer, isSmall },
  camera,
  circles,
  colours,
) {
  const isCrowded = Object.values(network.links).some(
    ({ customers }) => customers.length > MOST_LINES,
  );
  for (const owner of ["follower", "leader"]) {
    const { dcs, customers } = network.links[owner];
    const strength = Math.min(1, Math.sqrt(FEW_LINES / customers.length));
    customers.forEach((customer, link) => {
      const [home, circle] = [market.dc_points[dcs[link]], circles[customer]];
      const isSelected = customer === selectedCustomer;
      if (!home || !circle || (isCrowded && !isSelected)) return;
      // A line is as strong as the share that it carries.
      pen.globalAlpha = isSelected ? 1 : 0.08 + 0.62 * strength * network.shares[owner][customer];
      pen.lineWidth = isSelected ? 2.5 : isSmall ? 0.6 : 1;
      pen.strokeStyle = colours[owner];
      line(pen, camera.toScreen(home), circle);
    });
  }
  pen.globalAlpha = 1;
}

function paintCustomer(pen, [x, y, radius], network, index, colours) {
  if (radius < SMALLEST_PIE) {
    // Slices this small cannot be seen, and a square is several times quicker to paint.
    const share = (owner) => network.shares[owner][index];
    const main =
      network && OWNERS.reduce((most, owner) => (share(owner) > share(most) ? owner : most));
    pen.fillStyle = main && share(main) ? colours[`${main}-share`] : colours.grey;
    return pen.fillRect(x - 0.8 * radius, y - 0.8 * radius, 1.6 * radius, 1.6 * radius);
  }
  pen.beginPath();
  pen.arc(x, y, radius, 0, TURN);
  pen.fillStyle = network ? colours.unserved : colours.grey;
  pen.fill();
  const isUnserved =
    network && OWNERS.reduce((sum, owner) => sum + network.shares[owner][index], 0) < 0.5;
  [pen.strokeStyle, pen.lineWidth] = [isUnserved ? colours.muted : "white", 1];
  pen.stroke();
  let angle = -TURN / 4;
  for (const owner of network ? OWNERS : []) {
    const slice = TURN * network.shares[owner][index];
    if (!slice) continue;
    pen.beginPath();
    pen.moveTo(x, y);
    pen.arc(x, y, radius, angle, angle + slice);
    pen.fillStyle = colours[`${owner}-share`];
    pen.fill();
    angle += slice;
  }
}

/** A mark stands off its place, so that a customer in the same town can still be clicked. */
function paintStems(pen, marks, colours) {
  [pen.strokeStyle, pen.lineWidth] = [colours.ink, 1];
  for (const { home, spot } of marks) line(pen, home, spot);
}

function paintRing(pen, [x, y, radius], colours) {
  pen.beginPath();
  pen.arc(x, y, radius + 3.5, 0, TURN);
  [pen.strokeStyle, pen.lineWidth] = [colours.ink, 2.5];
  pen.stroke();
}

function line(pen, from, to) {
  pen.beginPath();
  pen.moveTo(from[0], from[1]);
  pen.lineTo(to[0], to[1]);
  pen.stroke();
}

/** The customer whose circle is at or near the point; null if there is none. */
export function customerAt(circles, [x, y]) {
  let [found, nearest] = [null, Infinity];
  circles.forEach((circle, index) => {
    const distance = circle ? Math.hypot(circle[0] - x, circle[1] - y) : Infinity;
    if (distance < nearest && distance <= circle[2] + 4) [found, nearest] = [index, distance];
  });
  return found;
}
