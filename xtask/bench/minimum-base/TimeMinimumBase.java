import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.law.fibrations.MinimumBase;
import it.unimi.dsi.webgraph.ImmutableGraph;
import it.unimi.dsi.webgraph.LazyIntIterator;
import it.unimi.dsi.webgraph.LazyIntIterators;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.Stream;

/**
 * Times Boldi and Vigna's refinement on a CSV file of edges between the nodes 1, 2, and so on. The
 * second argument is fiberlift's table of those nodes, whose clusters are compared with the fibers.
 */
public final class TimeMinimumBase {
  private TimeMinimumBase() {}

  /** Prints the seconds of a second run, the number of fibers, and whether both programs agree. */
  public static void main(String[] arguments) throws IOException {
    int[][] members = columns(arguments[1], 0, 2);
    int[] clusters = new int[members[0].length];
    for (int row = 0; row < clusters.length; row++) {
      clusters[members[0][row]] = members[1][row];
    }
    int[][] edges = columns(arguments[0], 0, 1);
    ImmutableGraph graph = new Rows(clusters.length, edges[0], edges[1]);

    MinimumBase.compute(graph, null, null);
    long start = System.nanoTime();
    int[] fibers = MinimumBase.compute(graph, null, null);
    double seconds = (System.nanoTime() - start) / 1e9;
    long count = Arrays.stream(fibers).distinct().count();
    boolean agrees = MinimumBase.equalLabellings(fibers, clusters);
    System.out.println(
        "{\"seconds\": " + seconds + ", \"clusters\": " + count + ", \"agrees\": " + agrees + "}");
  }

  /** Two columns of numbers from 1, as numbers from 0. */
  private static int[][] columns(String path, int one, int other) throws IOException {
    IntArrayList ones = new IntArrayList();
    IntArrayList others = new IntArrayList();
    try (Stream<String> lines = Files.lines(Path.of(path))) {
      for (String line : (Iterable<String>) lines.skip(1)::iterator) {
        String[] cells = line.split(",");
        ones.add(Integer.parseInt(cells[one]) - 1);
        others.add(Integer.parseInt(cells[other]) - 1);
      }
    }
    return new int[][] {ones.toIntArray(), others.toIntArray()};
  }

  /** A graph in plain arrays, so that no time goes into decompressing it. */
  private static final class Rows extends ImmutableGraph {
    private final int[][] successors;

    Rows(int nodes, int[] sources, int[] targets) {
      int[] degrees = new int[nodes];
      for (int source : sources) {
        degrees[source]++;
      }
      successors = new int[nodes][];
      Arrays.setAll(successors, node -> new int[degrees[node]]);
      for (int edge = 0; edge < sources.length; edge++) {
        successors[sources[edge]][--degrees[sources[edge]]] = targets[edge];
      }
      Arrays.stream(successors).forEach(Arrays::sort);
    }

    @Override
    public int numNodes() {
      return successors.length;
    }

    @Override
    public boolean randomAccess() {
      return true;
    }

    @Override
    public int outdegree(int node) {
      return successors[node].length;
    }

    @Override
    public int[] successorArray(int node) {
      return successors[node];
    }

    @Override
    public LazyIntIterator successors(int node) {
      return LazyIntIterators.wrap(successors[node]);
    }

    @Override
    public ImmutableGraph copy() {
      return this;
    }
  }
}
