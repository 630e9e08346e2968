import com.google.gson.GsonBuilder;
import java.awt.Color;
import java.io.File;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.gephi.graph.api.Column;
import org.gephi.graph.api.Edge;
import org.gephi.graph.api.Element;
import org.gephi.graph.api.Graph;
import org.gephi.graph.api.GraphController;
import org.gephi.graph.api.Node;
import org.gephi.io.exporter.api.ExportController;
import org.gephi.io.exporter.preview.SVGExporter;
import org.gephi.io.importer.api.Container;
import org.gephi.io.importer.api.ImportController;
import org.gephi.io.importer.api.Report;
import org.gephi.io.processor.plugin.AppendProcessor;
import org.gephi.io.processor.plugin.DefaultProcessor;
import org.gephi.io.processor.spi.Processor;
import org.gephi.project.api.ProjectController;
import org.gephi.project.api.Workspace;
import org.openide.util.Lookup;

/** Opens files with Gephi's default settings, and prints what its Data Laboratory shows as JSON. */
public final class OpenInGephi {
  private OpenInGephi() {}

  /** Takes networks to open, each in a new project, and SVG files to draw the last one in. */
  public static void main(String[] paths) throws IOException {
    Map<String, Object> seen = new HashMap<>();
    for (String path : paths) {
      if (path.endsWith(".svg")) {
        service(ExportController.class).exportFile(new File(path), new SVGExporter());
      } else {
        seen.put(path, open(path));
      }
    }
    GsonBuilder json = new GsonBuilder().serializeSpecialFloatingPointValues().serializeNulls();
    System.out.println(json.create().toJson(seen));
    // Gephi's threads would keep the program alive.
    System.exit(0);
  }

  private static <T> T service(Class<T> type) {
    return Lookup.getDefault().lookup(type);
  }

  private static Map<String, Object> open(String path) throws IOException {
    ProjectController projects = service(ProjectController.class);
    projects.newProject();
    Workspace workspace = projects.getCurrentWorkspace();
    List<String> issues = new ArrayList<>();
    if (path.endsWith(".csv")) {
      load(path.replaceFirst("csv$", "nodes.csv"), new DefaultProcessor(), workspace, issues);
      load(path, new AppendProcessor(), workspace, issues);
    } else {
      load(path, new DefaultProcessor(), workspace, issues);
    }
    Graph graph = service(GraphController.class).getGraphModel(workspace).getGraph();
    return Map.of(
        "issues", issues,
        "nodes", graph.getNodes().toCollection().stream().map(OpenInGephi::row).toList(),
        "edges", graph.getEdges().toCollection().stream().map(OpenInGephi::row).toList());
  }

  private static void load(String path, Processor processor, Workspace into, List<String> issues)
      throws IOException {
    ImportController importing = service(ImportController.class);
    Container container = importing.importFile(new File(path));
    container.closeLoader();
    // The import dialog does this last check, and shows the report after it.
    container.verify();
    list(container.getReport(), issues);
    importing.process(container, processor, into);
    list(processor.getReport(), issues);
  }

  private static void list(Report report, List<String> issues) {
    report
        .getIssues(Integer.MAX_VALUE)
        .forEachRemaining(issue -> issues.add(issue.getLevel() + ": " + issue.getMessage()));
  }

  private static Map<String, Object> row(Node node) {
    Map<String, Object> row = shared(node);
    Color color = node.getColor();
    row.put("color", String.format("#%06x", color.getRGB() & 0xffffff));
    row.put("alpha", color.getAlpha());
    row.put("size", node.size());
    row.put("position", List.of(node.x(), node.y(), node.z()));
    return row;
  }

  private static Map<String, Object> row(Edge edge) {
    Map<String, Object> row = shared(edge);
    row.put("source", edge.getSource().getId());
    row.put("target", edge.getTarget().getId());
    row.put("directed", edge.isDirected());
    row.put("weight", edge.getWeight());
    row.put("kind", edge.getTypeLabel());
    return row;
  }

  private static Map<String, Object> shared(Element element) {
    Map<String, Object> columns = new HashMap<>();
    for (Column column : element.getAttributeColumns()) {
      if (!column.isProperty()) {
        columns.put(column.getTitle(), element.getAttribute(column));
      }
    }
    Map<String, Object> row = new HashMap<>();
    row.put("id", element.getId());
    row.put("label", element.getLabel());
    row.put("columns", columns);
    return row;
  }
}
