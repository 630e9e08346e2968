// The network on its canvas. `panel.js` follows this in the same module.

const data = JSON.parse(document.getElementById("data").textContent);
const { nodes, edges, clusters } = data;
const canvas = document.getElementById("view");

const INK = "#1a1a1a";
const MOST_NAMES = 250;
/** While the view moves, the last drawing is only shifted; it is redone after this rest. */
const REST_MS = 120;

const xOf = (node) => nodes.position[2 * node];
const yOf = (node) => -nodes.position[2 * node + 1];
const clusterOf = (node) => clusters[nodes.cluster[node]];
const isSingle = (node) => data.highlightsFibers && clusterOf(node).size === "1";

const allNodes = nodes.name.map((_, node) => node);
const inputsOf = allNodes.map(() => []);
const degrees = allNodes.map(() => 0);
clusters.forEach((cluster) => (cluster.members = []));
allNodes.forEach((node) => clusterOf(node).members.push(node));
edges.source.forEach((source, edge) => {
  const target = edges.target[edge];
  inputsOf[target].push({ source, edge });
  if (!data.isDirected && source !== target) inputsOf[source].push({ source: target, edge });
  degrees[source] += 1;
  degrees[target] += 1;
});
const hubsFirst = [...allNodes].sort((a, b) => degrees[b] - degrees[a]);
const drawnEdges = Array.from({ length: data.mostDrawn }, (_, index) =>
  Math.floor((index * edges.source.length) / data.mostDrawn),
);
const heaviest = (edges.weight ?? []).reduce((most, weight) => Math.max(most, Math.abs(weight)), 0);

/** The point in the middle, and the pixels for each unit. */
let camera = { x: 0, y: 0, scale: 1 };
let chosen = null;
const still = { canvas: document.createElement("canvas"), camera, timer: 0, frame: 0 };

const screenX = (x) => (x - camera.x) * camera.scale + canvas.clientWidth / 2;
const screenY = (y) => (y - camera.y) * camera.scale + canvas.clientHeight / 2;
const nodeRadius = () => Math.min(Math.max(data.radius * camera.scale, 1), 16);
const pointOf = (node) => [screenX(xOf(node)), screenY(yOf(node))];

function isInSight(node) {
  const [x, y] = pointOf(node);
  return x > -20 && y > -20 && x < canvas.clientWidth + 20 && y < canvas.clientHeight + 20;
}

function cameraOn(shown) {
  const span = (of) =>
    shown.reduce(
      ([low, high], node) => [Math.min(low, of(node)), Math.max(high, of(node))],
      [Infinity, -Infinity],
    );
  const [[left, right], [top, bottom]] = [span(xOf), span(yOf)];
  const across = (0.86 * canvas.clientWidth) / (right - left + 1);
  const down = (0.86 * canvas.clientHeight) / (bottom - top + 1);
  const scale = Math.min(across, down, 30 / data.radius);
  return { x: (left + right) / 2, y: (top + bottom) / 2, scale: scale || 1 };
}

function drawEdge(pen, edge, color, width) {
  const [[x1, y1], [x2, y2]] = [pointOf(edges.source[edge]), pointOf(edges.target[edge])];
  const radius = nodeRadius();
  const share = heaviest > 0 ? 0.35 + (2.25 * Math.abs(edges.weight[edge])) / heaviest : 1;
  const dashes = data.dashes[(edges.kind?.[edge] ?? 0) % data.dashes.length];
  const length = Math.hypot(x2 - x1, y2 - y1);
  pen.strokeStyle = pen.fillStyle = color;
  pen.lineWidth = width * share;
  // Dashes far beyond the screen would all be worked out.
  pen.setLineDash(length < 5000 ? dashes.map((dash) => dash * Math.max(width, 1.2)) : []);
  pen.beginPath();
  if (edges.source[edge] === edges.target[edge]) {
    pen.arc(x1, y1 - 1.4 * radius, 0.9 * radius, 0, 2 * Math.PI);
    return pen.stroke();
  }
  pen.moveTo(x1, y1);
  pen.lineTo(x2, y2);
  pen.stroke();
  const head = width > 1 ? Math.max(0.8 * radius, 7) : 0.8 * radius;
  if (!data.isDirected || head < 3 || length < 2 * radius) return;
  const [dx, dy] = [(x2 - x1) / length, (y2 - y1) / length];
  const at = (back, side) => [x2 - dx * back - dy * side, y2 - dy * back + dx * side];
  pen.beginPath();
  [at(radius, 0), at(radius + head, 0.4 * head), at(radius + head, -0.4 * head)].forEach((corner) =>
    pen.lineTo(...corner),
  );
  pen.fill();
}

function drawDisc(pen, [x, y], radius, color, outline) {
  pen.fillStyle = color;
  if (radius < 1.5 && !outline) return pen.fillRect(x - 0.8, y - 0.8, 1.6, 1.6);
  pen.beginPath();
  pen.arc(x, y, radius, 0, 2 * Math.PI);
  pen.fill();
  if (!outline) return;
  pen.setLineDash([]);
  [pen.strokeStyle, pen.lineWidth] = [INK, outline];
  pen.stroke();
}

function drawNodes(pen, shown, least, outline) {
  const radius = Math.max(nodeRadius(), least);
  for (const node of shown.filter(isInSight)) {
    drawDisc(pen, pointOf(node), radius, clusterOf(node).color, outline || (radius > 5 ? 0.6 : 0));
  }
}

/** Names the nodes in their order, as far as the names keep clear of each other. */
function drawNames(pen, shown) {
  const taken = [];
  Object.assign(pen, { font: "12px system-ui, sans-serif", textAlign: "center", lineJoin: "round" });
  Object.assign(pen, { strokeStyle: "#fff", fillStyle: INK, lineWidth: 3.5 });
  pen.setLineDash([]);
  for (const node of shown.filter(isInSight).slice(0, MOST_NAMES)) {
    const name = [...nodes.name[node]].slice(0, 40).join("");
    const [x, y] = pointOf(node);
    const half = pen.measureText(name).width / 2 + 3;
    const overlaps = (box) => Math.abs(box.x - x) < box.half + half && Math.abs(box.y - y) < 15;
    if (taken.some(overlaps)) continue;
    taken.push({ x, y, half });
    pen.strokeText(name, x, y + nodeRadius() + 13);
    pen.fillText(name, x, y + nodeRadius() + 13);
  }
}

/** Up close every node is named; from afar, the hubs and one member of each large fiber. */
function nodesToName() {
  if (nodeRadius() >= 5) return hubsFirst;
  if (!data.highlightsFibers) return [];
  const fibers = clusters.filter(({ members }) => members.length > 4);
  return [...hubsFirst.slice(0, 16), ...fibers.map(({ members }) => members[0])];
}

function drawBackground(pen, strength) {
  pen.globalAlpha = 0.14 * strength;
  for (const { patch, color } of clusters.filter((cluster) => cluster.patch)) {
    drawDisc(pen, [screenX(patch[0]), screenY(-patch[1])], patch[2] * camera.scale, color);
  }
  pen.globalAlpha = strength * Math.min(0.8, 18 / Math.sqrt(drawnEdges.length) - 0.1);
  for (const edge of drawnEdges) {
    const [source, target] = [edges.source[edge], edges.target[edge]];
    if (!isInSight(source) && !isInSight(target)) continue;
    drawEdge(pen, edge, clusterOf(isSingle(source) ? target : source).color, 1);
  }
  pen.globalAlpha = strength;
  drawNodes(pen, allNodes, 0, 0);
  pen.globalAlpha = 1;
}

function drawChosen(pen) {
  const { members } = clusterOf(chosen);
  const senders = inputsOf[chosen].map(({ source }) => source);
  pen.globalAlpha = 0.45;
  // The other members' inputs show that they receive alike, while they are few.
  const alike = members.length <= 200 ? members.flatMap((node) => inputsOf[node]) : [];
  alike.slice(0, 2000).forEach(({ edge }) => drawEdge(pen, edge, clusterOf(chosen).color, 1));
  pen.globalAlpha = 1;
  drawNodes(pen, members, members.length <= 200 ? 3 : 0, 0);
  inputsOf[chosen].forEach(({ edge }) => drawEdge(pen, edge, INK, 1.5));
  drawNodes(pen, senders, 4, 1.2);
  drawNodes(pen, [chosen], 6, 3);
  const isRoomy = members.length <= 200 || nodeRadius() >= 5;
  drawNames(pen, [chosen, ...senders, ...(isRoomy ? members : [])]);
}

function draw() {
  clearTimeout(still.timer);
  const pixels = [canvas.clientWidth, canvas.clientHeight].map((side) =>
    Math.max(1, Math.round(side * devicePixelRatio)),
  );
  [still.canvas.width, still.canvas.height] = [canvas.width, canvas.height] = pixels;
  const pen = still.canvas.getContext("2d");
  pen.scale(devicePixelRatio, devicePixelRatio);
  drawBackground(pen, chosen === null ? 1 : 0.22);
  if (chosen === null) drawNames(pen, nodesToName());
  else drawChosen(pen);
  still.camera = camera;
  showStill();
}

function showStill() {
  const pen = canvas.getContext("2d");
  const factor = camera.scale / still.camera.scale;
  const [width, height] = [canvas.width * factor, canvas.height * factor];
  const [x, y] = [screenX(still.camera.x), screenY(still.camera.y)].map((at) => at * devicePixelRatio);
  pen.clearRect(0, 0, canvas.width, canvas.height);
  pen.drawImage(still.canvas, x - width / 2, y - height / 2, width, height);
}

function moveTo(next) {
  camera = next;
  cancelAnimationFrame(still.frame);
  still.frame = requestAnimationFrame(showStill);
  clearTimeout(still.timer);
  still.timer = setTimeout(draw, REST_MS);
}

function pan(right, down) {
  moveTo({ ...camera, x: camera.x + right / camera.scale, y: camera.y + down / camera.scale });
}

/** Zooms about a point of the screen. */
function zoom(factor, x = canvas.clientWidth / 2, y = canvas.clientHeight / 2) {
  const scale = Math.min(Math.max(camera.scale * factor, cameraOn(allNodes).scale / 4), 8);
  const shift = 1 / camera.scale - 1 / scale;
  const [right, down] = [x - canvas.clientWidth / 2, y - canvas.clientHeight / 2];
  moveTo({ x: camera.x + right * shift, y: camera.y + down * shift, scale });
}

function nodeAt(x, y) {
  let [nearest, least] = [null, Math.max(nodeRadius() + 2, 8)];
  for (const node of allNodes) {
    const distance = Math.hypot(screenX(xOf(node)) - x, screenY(yOf(node)) - y);
    if (distance < least) [nearest, least] = [node, distance];
  }
  return nearest;
}
