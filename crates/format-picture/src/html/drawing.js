// The network on its canvas.

/** More names or counts than these cannot be read. */
const MOST_LABELS = 250;
/** Up to so many members, a chosen node's cluster is drawn with its names and its inputs. */
const SMALL_CLUSTER = 200;
/** The most edges that are drawn for the other members, or for a hub's targets. */
const MOST_SIDE_EDGES = 2000;
/** From this radius on, in pixels, nodes have outlines and names. */
const CLOSE_RADIUS = 5;
/** While the view moves, the last drawing is only shifted; it is redone after this rest. */
const REST_MS = 120;

const hubsFirst = [...allNodes].sort((a, b) => degreeOf(b) - degreeOf(a));
const drawnEdges = Array.from({ length: data.mostDrawn }, (_, index) =>
  Math.floor((index * edges.source.length) / data.mostDrawn),
);
const heaviest = (edges.weight ?? []).reduce((most, weight) => Math.max(most, Math.abs(weight)), 0);
const lanes = assignLanes();
const still = { canvas: document.createElement("canvas"), camera, timer: 0, frame: 0 };
const theme = { ink: "", paper: "", isDark: false };

/** Edges between the same two nodes bend apart. A lane is from -1 to 1, and 0 is straight. */
function assignLanes() {
  const lanes = new Float32Array(edges.source.length);
  const endsOf = (edge) => [edges.source[edge], edges.target[edge]];
  const pairOf = (edge) => Math.min(...endsOf(edge)) * allNodes.length + Math.max(...endsOf(edge));
  for (const alike of groupsOf(edges.source.keys(), pairOf)) {
    alike.forEach((edge, place) => {
      const [source, target] = endsOf(edge);
      const lane = (2 * place + 1) / alike.length - 1;
      if (source === target) lanes[edge] = place / alike.length;
      else lanes[edge] = source < target ? lane : -lane;
    });
  }
  return lanes;
}

const channelsOf = (color) => [1, 3, 5].map((at) => parseInt(color.slice(at, at + 2), 16));
const brightness = ([red, green, blue]) => (0.3 * red + 0.6 * green + 0.1 * blue) / 255;

/** The page's own colours, which follow a dark theme and colours that the user forces. */
function readTheme() {
  const { color, backgroundColor } = getComputedStyle(document.body);
  const paper = backgroundColor.match(/[\d.]+/g).slice(0, 3).map(Number);
  theme.ink = color;
  theme.paper = `rgb(${paper})`;
  theme.isDark = brightness(paper) < 0.5;
  for (const cluster of clusters) {
    // A thin dark line would vanish on dark paper.
    const channels = channelsOf(cluster.color);
    const lift = theme.isDark ? Math.max(0.6 - brightness(channels), 0) : 0;
    cluster.lineColor = `rgb(${channels.map((channel) => Math.round(channel + (255 - channel) * lift))})`;
  }
}

/** The ends of an edge's parabola, with its control point between them. */
function curveOf(edge) {
  const [x1, y1] = pointOf(edges.source[edge]);
  const [x2, y2] = pointOf(edges.target[edge]);
  const bend = 0.25 * lanes[edge];
  return [[x1, y1], [(x1 + x2) / 2 - bend * (y2 - y1), (y1 + y2) / 2 + bend * (x2 - x1)], [x2, y2]];
}

/** A loop is a circle above its node. */
function loopOf(edge) {
  const [x, y] = pointOf(edges.source[edge]);
  const radius = nodeRadius() * (0.9 + 1.5 * lanes[edge]);
  return { x, y: y - 0.5 * nodeRadius() - radius, radius };
}

const isLoop = (edge) => edges.source[edge] === edges.target[edge];

function drawArrowhead(pen, [fromX, fromY], [x, y], length) {
  const distance = Math.hypot(x - fromX, y - fromY);
  if (length < 3 || distance < nodeRadius()) return;
  const [dx, dy] = [(x - fromX) / distance, (y - fromY) / distance];
  const corner = (back, side) => pen.lineTo(x - dx * back - dy * side, y - dy * back + dx * side);
  pen.beginPath();
  corner(nodeRadius(), 0);
  corner(nodeRadius() + length, 0.4 * length);
  corner(nodeRadius() + length, -0.4 * length);
  pen.fill();
}

function drawEdge(pen, edge, color, width) {
  const [start, control, end] = curveOf(edge);
  const widening = heaviest > 0 ? 0.35 + (2.25 * Math.abs(edges.weight[edge])) / heaviest : 1;
  // Dashes far beyond the screen would all be worked out.
  const isShort = Math.hypot(end[0] - start[0], end[1] - start[1]) < 5000;
  const dashes = (isShort && typeOf(edge)?.dashes) || [];
  pen.strokeStyle = pen.fillStyle = color;
  pen.lineWidth = width * widening;
  pen.setLineDash(dashes.map((dash) => dash * Math.max(width, 1.2)));
  pen.beginPath();
  if (isLoop(edge)) {
    const { x, y, radius } = loopOf(edge);
    pen.arc(x, y, radius, 0, 2 * Math.PI);
    return pen.stroke();
  }
  pen.moveTo(...start);
  if (lanes[edge] === 0) pen.lineTo(...end);
  else pen.quadraticCurveTo(...control, ...end);
  pen.stroke();
  if (data.isDirected) drawArrowhead(pen, control, end, Math.max(0.8 * nodeRadius(), width > 1 ? 7 : 0));
}

function drawDisc(pen, [x, y], radius, color, outline) {
  pen.fillStyle = color;
  if (radius < 1.5 && !outline) return pen.fillRect(x - 0.8, y - 0.8, 1.6, 1.6);
  pen.beginPath();
  pen.arc(x, y, radius, 0, 2 * Math.PI);
  pen.fill();
  if (!outline) return;
  pen.setLineDash([]);
  pen.strokeStyle = theme.ink;
  pen.lineWidth = outline;
  pen.stroke();
}

function drawNodes(pen, shown, leastRadius, outline) {
  const radius = Math.max(nodeRadius(), leastRadius);
  for (const node of shown.filter(isInSight)) {
    const color = radius > CLOSE_RADIUS ? clusterOf(node).color : clusterOf(node).lineColor;
    drawDisc(pen, pointOf(node), radius, color, outline || (radius > CLOSE_RADIUS ? 0.6 : 0));
  }
}

/** A label is a text with the places where it may stand, the best first. */
function nameLabel(node) {
  const [x, y] = pointOf(node);
  return { text: labelOf(node), places: [[x, y + nodeRadius() + 9]] };
}

function countLabel(edge) {
  const text = grouped(countOf(edge));
  if (isLoop(edge)) {
    const { x, y, radius } = loopOf(edge);
    return { text, places: [[x, y - radius], [x + radius, y], [x - radius, y]] };
  }
  const [start, control, end] = curveOf(edge);
  const at = (time) =>
    [0, 1].map((axis) => (1 - time) ** 2 * start[axis] + 2 * time * (1 - time) * control[axis] + time ** 2 * end[axis]);
  return { text, places: [0.6, 0.45, 0.72, 0.3].map(at) };
}

/** Names nodes, and then counts a quotient's edges, as far as they keep clear of each other. */
function drawLabels(pen, named, shownEdges) {
  const names = named.filter(isInSight).slice(0, MOST_LABELS).map(nameLabel);
  const counts = data.isQuotient && shownEdges.length <= MOST_LABELS ? shownEdges.map(countLabel) : [];
  const taken = [];
  Object.assign(pen, { font: "12px system-ui, sans-serif", textAlign: "center", textBaseline: "middle" });
  Object.assign(pen, { strokeStyle: theme.paper, fillStyle: theme.ink, lineWidth: 4, lineJoin: "round" });
  pen.setLineDash([]);
  for (const { text, places } of [...names, ...counts]) {
    const half = pen.measureText(text).width / 2 + 3;
    const isFree = ([x, y]) => taken.every((box) => Math.abs(box.x - x) >= box.half + half || Math.abs(box.y - y) >= 14);
    const place = places.find(isFree);
    if (!place) continue;
    // A name at the rim moves inwards, so that it is not cut.
    const x = Math.max(Math.min(place[0], frame.width - half), half);
    if (Math.abs(x - place[0]) > half) continue;
    taken.push({ x, y: place[1], half });
    pen.strokeText(text, x, place[1]);
    pen.fillText(text, x, place[1]);
  }
}

/** Up close every node is named; from afar, the hubs and one member of each large fiber. */
function nodesToName() {
  if (nodeRadius() >= CLOSE_RADIUS || data.isQuotient) return hubsFirst;
  if (!data.highlightsFibers) return [];
  const fibers = clusters.filter(({ members }) => members.length > 4);
  return [...hubsFirst.slice(0, 16), ...fibers.map(({ members }) => members[0])];
}

const edgesInSight = () => drawnEdges.filter((edge) => isInSight(edges.source[edge]) || isInSight(edges.target[edge]));

function drawBackground(pen, strength) {
  pen.globalAlpha = 0.14 * strength;
  for (const { patch, lineColor } of clusters.filter((cluster) => cluster.patch)) {
    drawDisc(pen, [screenX(patch[0]), screenY(-patch[1])], patch[2] * camera.scale, lineColor);
  }
  // The more edges there are, the fainter each is.
  pen.globalAlpha = strength * Math.min(0.8, 18 / Math.sqrt(drawnEdges.length) - 0.1);
  for (const edge of edgesInSight()) {
    const source = edges.source[edge];
    drawEdge(pen, edge, clusterOf(isSingle(source) ? edges.target[edge] : source).lineColor, 1);
  }
  pen.globalAlpha = strength;
  drawNodes(pen, allNodes, 0, 0);
  pen.globalAlpha = 1;
}

function drawChosen(pen) {
  const { members, lineColor } = clusterOf(chosen);
  const isSmall = members.length <= SMALL_CLUSTER;
  const inputs = inputsOf[chosen];
  const outputs = outputsOf[chosen].slice(0, MOST_SIDE_EDGES);
  // The other members' inputs show that they receive alike.
  const alike = isSmall ? members.flatMap((node) => inputsOf[node]).slice(0, MOST_SIDE_EDGES) : [];
  pen.globalAlpha = 0.45;
  alike.forEach(({ edge }) => drawEdge(pen, edge, lineColor, 1));
  outputs.forEach(({ edge }) => drawEdge(pen, edge, theme.ink, 1));
  pen.globalAlpha = 1;
  inputs.forEach(({ edge }) => drawEdge(pen, edge, theme.ink, 1.5));
  drawNodes(pen, othersOf(outputs), 2, 0);
  drawNodes(pen, members, isSmall ? 3 : 0, 0);
  drawNodes(pen, othersOf(inputs), 4, 1.2);
  drawNodes(pen, [chosen], 6, 3);
  const fellows = isSmall || nodeRadius() >= CLOSE_RADIUS ? members : [];
  const named = new Set([chosen, ...othersOf(inputs), ...fellows, ...othersOf(outputs)]);
  drawLabels(pen, [...named], [...new Set([...inputs, ...outputs].map(({ edge }) => edge))]);
}

function draw() {
  clearTimeout(still.timer);
  still.canvas.width = canvas.width = Math.ceil(frame.width * devicePixelRatio);
  still.canvas.height = canvas.height = Math.ceil(frame.height * devicePixelRatio);
  const pen = still.canvas.getContext("2d");
  pen.scale(devicePixelRatio, devicePixelRatio);
  drawBackground(pen, chosen === null ? 1 : 0.22);
  if (chosen === null) drawLabels(pen, nodesToName(), edgesInSight());
  else drawChosen(pen);
  still.camera = camera;
  showStill();
}

function showStill() {
  const pen = canvas.getContext("2d");
  const factor = camera.scale / still.camera.scale;
  const [width, height] = [canvas.width * factor, canvas.height * factor];
  const x = (screenX(still.camera.x) * canvas.width) / frame.width;
  const y = (screenY(still.camera.y) * canvas.height) / frame.height;
  // With paper of its own, the drawing stays legible in a browser that darkens the page round it.
  pen.fillStyle = theme.paper;
  pen.fillRect(0, 0, canvas.width, canvas.height);
  pen.drawImage(still.canvas, x - width / 2, y - height / 2, width, height);
}

function moveTo(next) {
  camera = next;
  cancelAnimationFrame(still.frame);
  still.frame = requestAnimationFrame(showStill);
  clearTimeout(still.timer);
  still.timer = setTimeout(draw, REST_MS);
}
