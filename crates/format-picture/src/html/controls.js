// What the keyboard, the pointer and the browser's history do.

const search = document.getElementById("search");

const ZOOM_STEP = 1.4;
/** In pixels. */
const PAN_STEP = 60;
/** A pointer that moves less than this, in pixels, clicks. */
const CLICK_TRAVEL = 5;

/** The part of the address that names a choice: by name, unless an earlier node has the same. */
function hashOf(node) {
  if (node === null) return "";
  const name = nodes.name[node];
  return `#${new URLSearchParams(nodes.name.indexOf(name) === node ? { node: name } : { place: node })}`;
}

function nodeInAddress() {
  const given = new URLSearchParams(location.hash.slice(1));
  const node = given.has("place") ? Number(given.get("place")) : nodes.name.indexOf(given.get("node"));
  return node in allNodes ? node : null;
}

/** `method` is `pushState`, or `replaceState` for a choice that Back should skip. */
function remember(node, method) {
  if (node === chosen) return;
  try {
    history[method](null, "", location.href.split("#")[0] + hashOf(node));
  } catch {
    // A page inside a notebook has no history of its own.
  }
}

function showPanel() {
  if (search.value.trim()) showMatches(matches(search.value.trim()));
  else if (chosen === null) showClusters();
  else showNode(chosen);
}

function show(node) {
  chosen = node;
  search.value = "";
  document.title = node === null ? data.name : `${nodeTitle(node)} · ${data.name}`;
  showPanel();
  draw();
}

/** A node with its cluster and its edges, or without one the whole network. */
function cameraFor(node) {
  if (node === null) return cameraOn(allNodes);
  return cameraOn([...clusterOf(node).members, ...othersOf(inputsOf[node]), ...othersOf(outputsOf[node])]);
}

function choose(node, method = "pushState") {
  remember(node, method);
  show(node);
  // From the heading, one Tab reaches the list, and the arrow keys still move the picture.
  details.firstChild.focus({ preventScroll: true });
}

function jumpTo(node, method) {
  camera = cameraFor(node);
  choose(node, method);
}

function followAddress() {
  const node = nodeInAddress();
  camera = cameraFor(node);
  show(node);
}

function step(by) {
  if (chosen === null) jumpTo(by > 0 ? 0 : allNodes.length - 1);
  else jumpTo((chosen + by + allNodes.length) % allNodes.length, "replaceState");
}

const KEYS = {
  ArrowLeft: () => moveTo(panned(-PAN_STEP, 0)),
  ArrowRight: () => moveTo(panned(PAN_STEP, 0)),
  ArrowUp: () => moveTo(panned(0, -PAN_STEP)),
  ArrowDown: () => moveTo(panned(0, PAN_STEP)),
  "+": () => moveTo(zoomed(ZOOM_STEP)),
  "=": () => moveTo(zoomed(ZOOM_STEP)),
  "-": () => moveTo(zoomed(1 / ZOOM_STEP)),
  0: () => moveTo(cameraOn(allNodes)),
  "/": () => search.focus(),
  n: () => step(1),
  p: () => step(-1),
  Escape: () => jumpTo(null),
};

document.onkeydown = (event) => {
  const isTyping = event.target === search && event.key !== "Escape";
  if (isTyping || event.ctrlKey || event.metaKey || event.altKey || !(event.key in KEYS)) return;
  event.preventDefault();
  const buttons = [...details.querySelectorAll("button")];
  const by = { ArrowUp: -1, ArrowDown: 1 }[event.key];
  if (by && buttons.includes(event.target)) buttons[buttons.indexOf(event.target) + by]?.focus();
  else KEYS[event.key]();
};

search.oninput = showPanel;

search.onkeydown = (event) => {
  if (event.isComposing) return;
  const first = details.querySelector("button");
  if (event.key === "Enter" && search.value.trim()) first?.click();
  if (event.key === "ArrowDown") first?.focus();
};

function clickInPanel(event) {
  const node = event.target.closest("button")?.dataset.node;
  if (node !== undefined) jumpTo(Number(node));
}

let beganOnRow = false;

/** The second half of a double click on a row would hit whatever has replaced that row. */
function ignoreRepeat(event) {
  if (event.detail <= 1) beganOnRow = event.target.closest("button") !== null;
  if (event.detail <= 1 || !beganOnRow) return;
  event.preventDefault();
  event.stopPropagation();
}

for (const type of ["mousedown", "click"]) {
  details.addEventListener(type, ignoreRepeat, { capture: true });
}
details.onclick = clickInPanel;

/** The pointers that are down, and how far they have moved. */
const touches = { points: new Map(), travel: 0 };

canvas.onpointerdown = (event) => {
  canvas.setPointerCapture(event.pointerId);
  touches.travel = touches.points.size > 0 ? Infinity : 0;
  touches.points.set(event.pointerId, [event.offsetX, event.offsetY]);
};

canvas.onpointermove = ({ pointerId, offsetX: x, offsetY: y }) => {
  const last = touches.points.get(pointerId);
  if (!last) {
    const node = nodeAt(x, y);
    canvas.title = node === null ? "" : nodeTitle(node);
    canvas.style.cursor = node === null ? "" : "pointer";
    return;
  }
  const other = [...touches.points.values()].find((point) => point !== last);
  const reach = ([left, top]) => Math.hypot(left - other[0], top - other[1]) + 1;
  touches.points.set(pointerId, [x, y]);
  touches.travel += Math.hypot(x - last[0], y - last[1]);
  moveTo(other ? zoomed(reach([x, y]) / reach(last), ...other) : panned(last[0] - x, last[1] - y));
};

canvas.onpointerup = (event) => {
  const wasDown = touches.points.delete(event.pointerId);
  if (wasDown && touches.travel < CLICK_TRAVEL) choose(nodeAt(event.offsetX, event.offsetY));
};

canvas.onpointercancel = (event) => touches.points.delete(event.pointerId);

canvas.onwheel = (event) => {
  event.preventDefault();
  const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
  moveTo(zoomed(Math.exp(-pixels / 400), event.offsetX, event.offsetY));
};

function refresh() {
  measureFrame();
  readTheme();
  draw();
}

document.getElementById("zoom-in").onclick = KEYS["+"];
document.getElementById("zoom-out").onclick = KEYS["-"];
document.getElementById("show-all").onclick = KEYS.Escape;
window.onpopstate = followAddress;
window.onresize = refresh;
for (const query of ["(prefers-color-scheme: dark)", "(forced-colors: active)"]) {
  matchMedia(query).addEventListener("change", refresh);
}

document.getElementById("name").textContent = data.name;
document.getElementById("caption").textContent = data.caption;
showLegend();
measureFrame();
readTheme();
followAddress();
