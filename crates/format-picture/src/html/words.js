// How the page words numbers, nodes and clusters.

/** Longer names would cover their neighbours in the picture. */
const LONGEST_LABEL = 32;

const grouped = (count) => BigInt(count).toLocaleString("en");
const counted = (count, noun) => `${grouped(count)} ${noun}${`${count}` === "1" ? "" : "s"}`;
const joined = (parts) => parts.filter(Boolean).join(", ");

/** As in the middle of a sentence. Numbers are those of the quotient and of the tables. */
const clusterName = ({ name, isNamed }) => (isNamed ? name : `cluster ${name}`);
const clusterTitle = ({ name, isNamed }) => (isNamed ? name : `Cluster ${name}`);
const nodeTitle = (node) => (data.isQuotient ? clusterTitle(clusterOf(node)) : nodes.name[node]);

/** The first members of a cluster that was found, by which a reader knows it. */
function firstMembers({ members, memberNames }) {
  if (!memberNames && (data.isQuotient || !data.highlightsFibers)) return "";
  const names = memberNames ?? members.slice(0, 4).map((node) => nodes.name[node]);
  return names.slice(0, 3).join(", ") + (names.length > 3 ? ", …" : "");
}

/** A node's name in the picture. Long names often differ only at one end, so both ends stay. */
function labelOf(node) {
  const { name, isNamed, memberNames } = clusterOf(node);
  let label = nodeTitle(node);
  // A member's number would pass for the cluster's, or for a count.
  if (memberNames && !isNamed && Number.isNaN(Number(memberNames[0]))) {
    const more = memberNames.length > 1 ? ` +${grouped(memberNames.length - 1)}` : "";
    label = `${name}: ${memberNames[0]}${more}`;
  }
  const letters = [...label];
  if (letters.length <= LONGEST_LABEL) return label;
  return [...letters.slice(0, LONGEST_LABEL / 2), "…", ...letters.slice(1 - LONGEST_LABEL / 2)].join("");
}

function totalWeight(ends) {
  const weights = ends.map(({ edge }) => edges.weight[edge]);
  if (weights.length === 1 && !data.isQuotient) return `weight ${weights[0]}`;
  // Beyond 15 digits, a sum shows only the errors of adding.
  return `total weight ${weights.length === 1 ? weights[0] : Number(sum(weights).toPrecision(15))}`;
}

/** The type and the weight of some edges of one type. */
const edgeRemark = (ends) => joined([typeOf(ends[0].edge)?.name, edges.weight && totalWeight(ends)]);

/** What a tree unfolds below a node, and how much of that it shows. */
function branchesHeading(node, ends) {
  const all = counted(tree.branches[node], tree.isOutward ? "output" : "input");
  if (ends.length === tree.branches[node]) return all;
  return `${all}, ${ends.length > 0 ? grouped(ends.length) : "none"} shown: the tree is cut here`;
}

function inputsHeading(node) {
  const ends = inputsOf[node];
  const senders = othersOf(ends).length;
  if (!data.isWhole) {
    if (!nodes.inputs) return `${counted(ends.length, "edge")} in the sample`;
    const all = counted(nodes.inputs[node], data.isQuotient ? "incoming link" : "input");
    return `${all}, ${grouped(ends.length)} in the sample`;
  }
  if (!data.isDirected) {
    return joined([counted(senders, "neighbour"), senders < ends.length && `by ${counted(ends.length, "edge")}`]);
  }
  const inputs = sum(ends.map(({ edge }) => countOf(edge)));
  const from = `from ${counted(senders, data.isQuotient ? "cluster" : "node")}`;
  return joined([counted(inputs, "input"), (data.isQuotient ? inputs > 0 : senders < inputs) && from]);
}

function outputsHeading(node) {
  const ends = outputsOf[node];
  const targets = othersOf(ends).length;
  const sample = data.isWhole ? "" : " in the sample";
  if (data.isQuotient) return `Sends to ${counted(targets, "cluster")}${sample}`;
  return joined([counted(targets, "target"), targets < ends.length && `by ${counted(ends.length, "edge")}`]) + sample;
}

/** `listed` is the number of its members that the page has. */
function clusterHeading(cluster, listed) {
  const size = counted(cluster.size, "node");
  if (data.isQuotient) {
    // An estimated quotient may need other sizes than those that were found.
    return joined([size, listed > 0 && `${listed}` !== cluster.size && `${grouped(listed)} in the network`]);
  }
  const part = `${listed}` !== cluster.size && `${grouped(listed)} in the ${tree ? "tree" : "sample"}`;
  return `${clusterTitle(cluster)}: ${joined([size, part])}`;
}
