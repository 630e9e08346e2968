// Finding nodes and clusters by name.

/** Letters whose accents Unicode does not take apart. */
const PLAIN_LETTERS = { æ: "ae", đ: "d", ı: "i", ł: "l", œ: "oe", ø: "o", ß: "ss" };

const folded = (text) =>
  text
    .normalize("NFKD")
    .toLowerCase()
    .replace(/\p{M}/gu, "")
    .replace(/[æđıłœøß]/g, (letter) => PLAIN_LETTERS[letter]);

/** Each name that can be found, with the node that it leads to. It is built at the first search. */
let index = null;

function buildIndex() {
  const entry = (name, node, kind) => ({ name, node, kind, plain: folded(name) });
  const ofNodes = data.isQuotient ? [] : withoutCopies(allNodes).map((node) => entry(nodes.name[node], node, "node"));
  const ofMembers = clusters.flatMap(({ members, memberNames = [] }) =>
    memberNames.map((name) => entry(name, members[0], "member")),
  );
  const ofClusters = clusters.map((cluster) => ({
    ...entry(clusterTitle(cluster), cluster.members[0], "cluster"),
    shortName: cluster.name,
  }));
  return [...ofNodes, ...ofMembers, ...ofClusters];
}

/** The entries whose names hold the text: exact ones first, then those that start with it. */
function matches(text) {
  index ??= buildIndex();
  const plain = folded(text);
  // Every numbered cluster has the word in its title, which a search for "ter" does not mean.
  const isMeant = ({ kind, name, shortName }) => kind !== "cluster" || name === shortName || plain.startsWith("cluster");
  const tests = [
    (entry) => entry.name === text,
    (entry) => entry.plain === plain,
    (entry) => data.isQuotient && entry.shortName === text,
    (entry) => isMeant(entry) && entry.plain.startsWith(plain),
    (entry) => isMeant(entry) && entry.plain.includes(plain),
  ];
  return [...new Set(tests.flatMap((test) => index.filter(test)))];
}
