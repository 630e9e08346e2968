// The side panel and the legend. Names reach the page only as `textContent`.

const details = document.getElementById("details");

const ROWS_AT_ONCE = 100;
/** A node's lists start this short, so that their headings are in sight. */
const FIRST_ROWS = { roomy: { short: 6, long: 12 }, cramped: { short: 2, long: 3 } };
/** In pixels. */
const ROOMY_HEIGHT = 500;
/** Dashes repeat long before this, so a longer legend would tell nothing. */
const MOST_TYPES = 12;

function element(tag, text = "", properties = {}) {
  return Object.assign(document.createElement(tag), { textContent: text }, properties);
}

/** A button that leads to a node. */
function row(node, name, remark = "") {
  const swatch = element("span", "", { className: "swatch" });
  swatch.style.background = clusterOf(node).color;
  const title = element("span", name, { className: "name" });
  title.prepend(swatch);
  const button = element("button");
  button.dataset.node = node;
  button.append(title, element("span", remark, { className: "remark" }));
  return button;
}

/** A list that shows more of its items on request. */
function list(id, items, rowOf, firstRows = ROWS_AT_ONCE) {
  const shown = element("ul", "", { id });
  const extend = (rows) => {
    const start = shown.children.length;
    // A last item takes no more room than the offer of it.
    const end = items.length === start + rows + 1 ? items.length : start + rows;
    const buttons = items.slice(start, end).map(rowOf);
    const onclick = () => {
      shown.lastChild.remove();
      extend(ROWS_AT_ONCE)[0].focus();
    };
    if (end < items.length) {
      buttons.push(element("button", `and ${grouped(items.length - end)} more…`, { onclick, className: "more" }));
    }
    buttons.forEach((button) => shown.appendChild(element("li")).append(button));
    return buttons;
  };
  extend(firstRows);
  return shown;
}

function fillPanel(parts) {
  details.replaceChildren(...parts);
  details.firstChild.tabIndex = -1;
  details.scrollTop = 0;
}

function clusterRow(cluster) {
  const button = row(cluster.members[0], clusterTitle(cluster), counted(cluster.size, "node"));
  button.append(element("span", firstMembers(cluster), { className: "note" }));
  return button;
}

function showClusters() {
  const listed = clusters.filter(({ members }) => !isSingle(members[0]));
  listed.sort((a, b) => Number(b.size) - Number(a.size));
  const singles = clusters.length - listed.length;
  // A cluster of one node is no fiber, but it is one of the clusters that were counted.
  const isFibers = data.clusterNoun === "fiber";
  let heading = counted(clusters.length, isFibers ? "cluster" : data.clusterNoun);
  if (isFibers && data.highlightsFibers) {
    heading = joined([counted(listed.length, "fiber"), singles > 0 && `and ${counted(singles, "single node")} in grey`]);
  } else if (singles > 0) {
    heading += `, with ${counted(singles, "single node")} in grey`;
  }
  if (tree) heading += " in the trees";
  else if (!data.isWhole) heading += " in the sample";
  fillPanel([element("h3", heading), list("clusters", listed, clusterRow)]);
}

function showMatches(found) {
  const rowOf = ({ name, node, kind }) => {
    if (kind === "cluster") return clusterRow(clusterOf(node));
    return row(node, name, clusterName(clusterOf(node)));
  };
  const heading = `${grouped(found.length)} found${data.isWhole ? "" : " in the sample"}`;
  fillPanel([element("h3", heading), list("found", found, rowOf)]);
}

function clusterSection(node, rows) {
  const cluster = clusterOf(node);
  const members = data.isQuotient ? (cluster.memberNames ?? []) : withoutCopies(cluster.members);
  const rowOf = (member) => (data.isQuotient ? row(node, member) : row(member, nodes.name[member]));
  return [element("h3", clusterHeading(cluster, members.length)), list("members", members, rowOf, rows.short)];
}

/** The other end of an edge. A quotient's `count` says how many edges its arrow stands for. */
function endRow(end, count) {
  const cluster = clusterOf(end.other);
  if (!data.isQuotient) return row(end.other, nodes.name[end.other], joined([edgeRemark([end]), clusterName(cluster)]));
  const members = firstMembers(cluster);
  const name = clusterTitle(cluster) + (members && ` (${members})`);
  return row(end.other, name, joined([count(countOf(end.edge)), edgeRemark([end])]));
}

const inputRow = (end) => endRow(end, (count) => counted(count, "input"));
const outputRow = (end) => endRow(end, (count) => `${counted(count, "edge")} to each node`);

/** The inputs by cluster and type, which are the node's row of the quotient. */
function tally(ends, rows) {
  const groups = groupsOf(ends, ({ other, edge }) => `${nodes.cluster[other]} ${edges.kind?.[edge]}`);
  groups.sort((a, b) => b.length - a.length || nodes.cluster[a[0].other] - nodes.cluster[b[0].other]);
  // Where no two inputs are alike, their own rows say the same.
  if (groups.length === ends.length) return [];
  const rowOf = (group) => {
    const sender = group[0].other;
    return row(sender, `${grouped(group.length)} from ${clusterName(clusterOf(sender))}`, edgeRemark(group));
  };
  return [list("tally", groups, rowOf, rows.short)];
}

function edgeSections(node, rows) {
  const inputs = list("inputs", inputsOf[node], inputRow, rows.long);
  const outputs = list("targets", outputsOf[node], outputRow, rows.long);
  // A tree knows a node's edges only in the direction that it unfolds.
  if (tree?.isOutward) return [element("h3", branchesHeading(node, outputsOf[node])), outputs];
  if (tree) return [element("h3", branchesHeading(node, inputsOf[node])), inputs];
  const counts = data.isWhole && !data.isQuotient ? tally(inputsOf[node], rows) : [];
  const sent = data.isDirected ? [element("h3", outputsHeading(node)), outputs] : [];
  return [element("h3", inputsHeading(node)), ...counts, inputs, ...sent];
}

function showNode(node) {
  const rows = details.clientHeight >= ROOMY_HEIGHT ? FIRST_ROWS.roomy : FIRST_ROWS.cramped;
  fillPanel([element("h2", nodeTitle(node)), ...clusterSection(node, rows), ...edgeSections(node, rows)]);
}

function lineSample(dashes) {
  const namespace = "http://www.w3.org/2000/svg";
  const sample = document.createElementNS(namespace, "svg");
  const line = sample.appendChild(document.createElementNS(namespace, "path"));
  line.setAttribute("d", "M0 4H34");
  if (dashes.length > 0) line.setAttribute("stroke-dasharray", dashes.map((dash) => 1.5 * dash).join(" "));
  return sample;
}

function showLegend() {
  const kinds = [...new Set(edges.kind ?? [])].sort((a, b) => a - b);
  const entries = kinds.slice(0, MOST_TYPES).map((kind) => {
    const { name, dashes } = data.types[kind];
    const entry = element("li", name || "no type");
    entry.prepend(lineSample(dashes));
    return entry;
  });
  const notes = [
    kinds.length > MOST_TYPES && `and ${counted(kinds.length - MOST_TYPES, "more type")}`,
    data.isQuotient && "The number on an arrow: how many edges each node at its head receives",
    heaviest > 0 && "A wider line is heavier",
  ];
  document.getElementById("legend").append(...entries, ...notes.filter(Boolean).map((note) => element("li", note)));
}
