// The side panel and the controls. Names reach the page only as `textContent`.

const details = document.getElementById("details");
const search = document.getElementById("search");
const ROWS_AT_ONCE = 100;
/** A node's two lists start this short, so that both are in sight. */
const FIRST_ROWS = 14;
const foldedNames = nodes.name.map((name) => name.toLowerCase());

const grouped = (count) => BigInt(count).toLocaleString("en");
const counted = (count, noun) => `${grouped(count)} ${noun}${`${count}` === "1" ? "" : "s"}`;

function element(tag, text = "", properties = {}) {
  return Object.assign(document.createElement(tag), { textContent: text }, properties);
}

function row(node, name = nodes.name[node], remark = "") {
  const swatch = element("span", "", { className: "swatch" });
  swatch.style.background = clusterOf(node).color;
  const button = element("button", "", { onclick: () => jumpTo(node) });
  button.append(
    swatch,
    element("span", name, { className: "name" }),
    element("span", remark, { className: "remark" }),
  );
  return button;
}

/** A list that shows more of its items on request. */
function list(id, items, rowOf, firstRows = ROWS_AT_ONCE) {
  const shown = element("ul", "", { id });
  const extend = (rows) => {
    const more = items.slice(shown.children.length, shown.children.length + rows).map(rowOf);
    const left = items.length - shown.children.length - more.length;
    const onclick = () => {
      shown.lastChild.remove();
      extend(ROWS_AT_ONCE)[0].focus();
    };
    if (left > 0) more.push(element("button", `and ${grouped(left)} more…`, { onclick }));
    more.forEach((button) => shown.appendChild(element("li")).append(button));
    return more;
  };
  extend(firstRows);
  return shown;
}

function clusterTitle({ name, isNamed, members }) {
  if (isNamed) return name;
  if (!data.highlightsFibers) return `Cluster ${name}`;
  const first = members.slice(0, 3).map((node) => nodes.name[node]);
  return first.join(", ") + (members.length > first.length ? ", …" : "");
}

function showClusters() {
  const listed = clusters.filter(({ members }) => !isSingle(members[0]));
  listed.sort((a, b) => Number(b.size) - Number(a.size));
  const singles = clusters.length - listed.length;
  const rowOf = (cluster) => row(cluster.members[0], clusterTitle(cluster), grouped(cluster.size));
  const counts = [counted(listed.length, data.highlightsFibers ? "fiber" : "cluster")];
  if (singles > 0) counts.push(`${counted(singles, "single node")} in grey`);
  const heading = element("h3", counts.join(", and ") + (data.isWhole ? "" : " in the sample"));
  details.replaceChildren(heading, list("clusters", listed, rowOf));
}

function inputsTitle(node) {
  const [noun, found] = [data.isDirected ? "input" : "neighbour", inputsOf[node].length];
  if (data.isWhole) return counted(found, noun);
  if (!nodes.inputs) return `${counted(found, noun)} in the sample`;
  return `${counted(nodes.inputs[node], noun)}, ${grouped(found)} in the sample`;
}

function inputRow({ source, edge }) {
  const remarks = [
    edges.count && `× ${edges.count[edge]}`,
    edges.kind && data.types[edges.kind[edge]],
    edges.weight && `${Number(edges.weight[edge].toPrecision(4))}`,
  ];
  return row(source, nodes.name[source], remarks.filter(Boolean).join(", "));
}

function showNode(node) {
  const { name, size, members } = clusterOf(node);
  const isPartial = !data.isQuotient && `${members.length}` !== size;
  const shown = isPartial ? `, ${grouped(members.length)} shown` : "";
  details.replaceChildren(
    element("h2", nodes.name[node]),
    element("h3", inputsTitle(node)),
    list("inputs", inputsOf[node], inputRow, FIRST_ROWS),
    element("h3", `Cluster ${name}: ${counted(size, "node")}${shown}`),
    list("members", members, (member) => row(member), FIRST_ROWS),
  );
  details.scrollTop = 0;
}

function choose(node) {
  chosen = node;
  search.value = "";
  if (node === null) showClusters();
  else showNode(node);
  draw();
}

/** Chooses a node, and brings it into view with its inputs and its cluster. */
function jumpTo(node) {
  const senders = inputsOf[node].map(({ source }) => source);
  camera = cameraOn([...senders, ...clusterOf(node).members]);
  choose(node);
  canvas.focus();
}

/** The nodes whose names hold the text: exact ones first, then those that start with it. */
function matches() {
  const text = search.value.trim();
  const folded = text.toLowerCase();
  const tests = [
    (node) => nodes.name[node] === text,
    (node) => foldedNames[node] === folded,
    (node) => foldedNames[node].startsWith(folded),
    (node) => foldedNames[node].includes(folded),
  ];
  return text ? [...new Set(tests.flatMap((test) => allNodes.filter(test)))] : [];
}

search.oninput = () => {
  if (!search.value.trim()) return chosen === null ? showClusters() : showNode(chosen);
  const found = matches();
  const title = `${counted(found.length, "node")} found${data.isWhole ? "" : " in the sample"}`;
  details.replaceChildren(
    element("h3", title),
    list("found", found, (node) => row(node)),
  );
};

search.onkeydown = (event) => {
  const [first] = event.key === "Enter" ? matches() : [];
  if (first !== undefined) jumpTo(first);
  if (event.key === "ArrowDown") details.querySelector("button")?.focus();
};

const fit = () => moveTo(cameraOn(allNodes));
const step = (by) => jumpTo(((chosen ?? (by > 0 ? -1 : 0)) + by + allNodes.length) % allNodes.length);
const KEYS = {
  ArrowLeft: () => pan(-60, 0),
  ArrowRight: () => pan(60, 0),
  ArrowUp: () => pan(0, -60),
  ArrowDown: () => pan(0, 60),
  "+": () => zoom(1.4),
  "=": () => zoom(1.4),
  "-": () => zoom(1 / 1.4),
  0: fit,
  "/": () => search.focus(),
  n: () => step(1),
  p: () => step(-1),
  Escape: () => {
    choose(null);
    canvas.focus();
  },
};

document.onkeydown = (event) => {
  const isTyping = event.target === search && event.key !== "Escape";
  if (isTyping || event.ctrlKey || event.metaKey || event.altKey || !(event.key in KEYS)) return;
  event.preventDefault();
  const item = event.target.closest("li");
  const sibling = { ArrowUp: "previousSibling", ArrowDown: "nextSibling" }[event.key];
  if (item && sibling) item[sibling]?.firstChild.focus();
  else KEYS[event.key]();
};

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
    canvas.title = node === null ? "" : nodes.name[node];
    canvas.style.cursor = node === null ? "" : "pointer";
    return;
  }
  const other = [...touches.points.values()].find((point) => point !== last);
  const reach = ([left, top]) => Math.hypot(left - other[0], top - other[1]) + 1;
  touches.points.set(pointerId, [x, y]);
  touches.travel += Math.hypot(x - last[0], y - last[1]);
  if (other) zoom(reach([x, y]) / reach(last), ...other);
  else pan(last[0] - x, last[1] - y);
};

canvas.onpointerup = (event) => {
  const wasDown = touches.points.delete(event.pointerId);
  if (wasDown && touches.travel < 5) choose(nodeAt(event.offsetX, event.offsetY));
};

canvas.onpointercancel = (event) => touches.points.delete(event.pointerId);

canvas.onwheel = (event) => {
  event.preventDefault();
  const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
  zoom(Math.exp(-pixels / 400), event.offsetX, event.offsetY);
};

document.getElementById("zoom-in").onclick = KEYS["+"];
document.getElementById("zoom-out").onclick = KEYS["-"];
document.getElementById("fit").onclick = fit;
document.title = document.getElementById("title").textContent = data.title;
window.onresize = draw;
camera = cameraOn(allNodes);
choose(null);
