// Which part of the network the canvas shows.

const canvas = document.getElementById("view");

/** The share of the canvas that fitted nodes take. The rest is for their discs and names. */
const FITTED_SHARE = 0.82;
const LARGEST_RADIUS = 16;
/** In pixels for each unit. Neighbours are then about 500 pixels apart. */
const LARGEST_SCALE = 8;

/** The point in the middle, and the pixels for each unit. */
let camera = { x: 0, y: 0, scale: 1 };
/** Asking the canvas for its size at each node would be slow. */
const frame = { width: 1, height: 1 };

function measureFrame() {
  frame.width = Math.max(canvas.clientWidth, 1);
  frame.height = Math.max(canvas.clientHeight, 1);
}

const screenX = (x) => (x - camera.x) * camera.scale + frame.width / 2;
const screenY = (y) => (y - camera.y) * camera.scale + frame.height / 2;
const nodeRadius = () => Math.min(Math.max(data.radius * camera.scale, 1), LARGEST_RADIUS);
const pointOf = (node) => [screenX(xOf(node)), screenY(yOf(node))];

function isInSight(node) {
  const [x, y] = pointOf(node);
  const margin = LARGEST_RADIUS;
  return x > -margin && y > -margin && x < frame.width + margin && y < frame.height + margin;
}

function cameraOn(shown) {
  const span = (of) =>
    shown.reduce(
      ([low, high], node) => [Math.min(low, of(node)), Math.max(high, of(node))],
      [Infinity, -Infinity],
    );
  const [left, right] = span(xOf);
  const [top, bottom] = span(yOf);
  const across = (FITTED_SHARE * frame.width) / (right - left + 2 * data.radius);
  const down = (FITTED_SHARE * frame.height) / (bottom - top + 2 * data.radius);
  const scale = Math.min(across, down, (2 * LARGEST_RADIUS) / data.radius);
  return { x: (left + right) / 2, y: (top + bottom) / 2, scale };
}

const panned = (right, down) => ({
  ...camera,
  x: camera.x + right / camera.scale,
  y: camera.y + down / camera.scale,
});

/** The camera zoomed about a point of the screen. */
function zoomed(factor, x = frame.width / 2, y = frame.height / 2) {
  const scale = Math.min(Math.max(camera.scale * factor, cameraOn(allNodes).scale / 4), LARGEST_SCALE);
  const shift = 1 / camera.scale - 1 / scale;
  return { x: camera.x + (x - frame.width / 2) * shift, y: camera.y + (y - frame.height / 2) * shift, scale };
}

function nodeAt(x, y) {
  let nearest = null;
  let least = Math.max(nodeRadius() + 2, 8);
  for (const node of allNodes) {
    const distance = Math.hypot(screenX(xOf(node)) - x, screenY(yOf(node)) - y);
    if (distance >= least) continue;
    nearest = node;
    least = distance;
  }
  return nearest;
}
