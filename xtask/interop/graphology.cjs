// Opens a GraphML or GEXF file with Gephi Lite's parsers, and prints what they find as JSON.
const fs = require("fs");
const Graph = require("graphology");

const path = process.argv[2];
const parser = require(path.endsWith(".gexf") ? "graphology-gexf" : "graphology-graphml");
const graph = parser.parse(Graph, fs.readFileSync(path, "utf8"));

console.log(
  JSON.stringify({
    // The GEXF parser calls a graph without edges mixed, whatever its file says.
    directed: graph.type !== "undirected" && graph.undirectedSize === 0,
    nodes: graph.mapNodes((id, attributes) => [id, attributes]),
    edges: graph.mapEdges((_, attributes, source, target) => [source, target, attributes]),
  }),
);
