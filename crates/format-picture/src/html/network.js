// The network, and what each node receives and sends.

const data = JSON.parse(document.getElementById("data").textContent);
const { nodes, edges, clusters, tree } = data;

const xOf = (node) => nodes.position[2 * node];
const yOf = (node) => -nodes.position[2 * node + 1];
const clusterOf = (node) => clusters[nodes.cluster[node]];
const isSingle = (node) => data.highlightsFibers && clusterOf(node).size === "1";
const typeOf = (edge) => data.types[edges.kind?.[edge]];
/** In a quotient, one arrow stands for several edges. */
const countOf = (edge) => edges.count?.[edge] ?? 1;
const sum = (numbers) => numbers.reduce((total, number) => total + number, 0);

/** The items in groups of equal keys, in the order of their first items. */
function groupsOf(items, keyOf) {
  const groups = new Map();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key).push(item);
  }
  return [...groups.values()];
}

/** A tree may show one node many times. This keeps the topmost copy. */
const withoutCopies = (shown) =>
  tree ? groupsOf(shown, (node) => tree.original[node]).map(([first]) => first) : shown;

const allNodes = nodes.name.map((_, node) => node);
clusters.forEach((cluster, place) => {
  cluster.members = [];
  cluster.memberNames = data.memberNames?.[place];
});
allNodes.forEach((node) => clusterOf(node).members.push(node));

/** For each node, its edges with their other ends. An undirected edge is an input of both. */
const inputsOf = allNodes.map(() => []);
const outputsOf = allNodes.map(() => []);
edges.source.forEach((source, edge) => {
  const target = edges.target[edge];
  inputsOf[target].push({ other: source, edge });
  if (data.isDirected) outputsOf[source].push({ other: target, edge });
  else if (source !== target) inputsOf[source].push({ other: target, edge });
});
const othersOf = (ends) => [...new Set(ends.map(({ other }) => other))];
const degreeOf = (node) => inputsOf[node].length + outputsOf[node].length;

/** The node that the user chose, if any. */
let chosen = null;
