import java.util.Random;
import org.jgrapht.Graph;
import org.jgrapht.Graphs;
import org.jgrapht.alg.connectivity.KosarajuStrongConnectivityInspector;
import org.jgrapht.alg.flow.PushRelabelMFImpl;
import org.jgrapht.alg.scoring.PageRank;
import org.jgrapht.alg.shortestpath.DijkstraShortestPath;
import org.jgrapht.alg.spanning.KruskalMinimumSpanningTree;
import org.jgrapht.graph.AsUndirectedGraph;
import org.jgrapht.graph.DefaultWeightedEdge;
import org.jgrapht.graph.DirectedWeightedPseudograph;

/** JGraphT finds paths, components, a flow, a spanning tree and ranks in a random network. */
public final class Driver {
  private static final int VERTICES = 300;
  private static final int EDGES = 1200;
  private static final int PATHS = 10;

  public static void main(String[] arguments) {
    System.out.println(run(Integer.parseInt(arguments[0])));
  }

  public static long run(int scale) {
    long sum = 0;
    for (int round = 0; round < scale; round++) {
      Random random = new Random(round);
      Graph<Integer, DefaultWeightedEdge> graph = network(random);
      for (int i = 0; i < PATHS; i++) {
        DijkstraShortestPath<Integer, ?> paths = new DijkstraShortestPath<>(graph);
        sum = sum * 31 + (long) paths.getPathWeight(i, random.nextInt(VERTICES));
      }
      sum += new KosarajuStrongConnectivityInspector<>(graph).stronglyConnectedSets().size();
      sum = sum * 31 + (long) new PushRelabelMFImpl<>(graph).getMaximumFlowValue(0, VERTICES / 2);
      Graph<Integer, DefaultWeightedEdge> undirected = new AsUndirectedGraph<>(graph);
      sum += (long) new KruskalMinimumSpanningTree<>(undirected).getSpanningTree().getWeight();
      sum = sum * 31 + Math.round(1e6 * new PageRank<>(graph).getVertexScore(0));
    }
    return sum;
  }

  private static Graph<Integer, DefaultWeightedEdge> network(Random random) {
    Graph<Integer, DefaultWeightedEdge> graph =
        new DirectedWeightedPseudograph<>(DefaultWeightedEdge.class);
    for (int i = 0; i < EDGES; i++) {
      int from = i % VERTICES;
      int to = (from + (i < VERTICES ? 1 : 1 + random.nextInt(VERTICES - 1))) % VERTICES;
      Graphs.addEdgeWithVertices(graph, from, to, 1 + random.nextInt(50));
    }
    return graph;
  }
}
