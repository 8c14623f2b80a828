import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.CRC32;
import org.apache.jena.graph.Graph;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.Triple;
import org.apache.jena.reasoner.InfGraph;
import org.apache.jena.reasoner.rulesys.GenericRuleReasoner;
import org.apache.jena.reasoner.rulesys.Rule;
import org.apache.jena.riot.RDFDataMgr;
import org.apache.jena.riot.out.NodeFmtLib;
import org.apache.jena.sparql.graph.GraphFactory;

/** The `closure` scenario on Jena's forward RETE. Arguments: RUNS RULES DATA DELETES. Prints one Measurement. */
public class JenaBench {
  static final int CHURN_ROUNDS = 30;
  static final int CHURN_WARM_UP_MS = 2000;

  public static void main(String[] args) throws Exception {
    int runs = Integer.parseInt(args[0]);
    List<Rule> rules = Rule.rulesFromURL(args[1]);
    List<Triple> triples = RDFDataMgr.loadGraph(args[2]).find().toList();
    List<Triple> deletes = RDFDataMgr.loadGraph(args[3]).find().toList();

    List<Double> closureMs = new ArrayList<>();
    InfGraph closure = null;
    for (int run = 0; run <= runs; run++) {
      closure = null;
      System.gc();
      long start = System.nanoTime();
      Graph data = GraphFactory.createDefaultGraph();
      triples.forEach(data::add);
      GenericRuleReasoner reasoner = new GenericRuleReasoner(rules);
      reasoner.setMode(GenericRuleReasoner.FORWARD_RETE);
      closure = reasoner.bind(data);
      closure.prepare();
      closureMs.add(since(start));
    }
    String answer = fingerprint(closure);

    List<Double> deleteMs = new ArrayList<>();
    List<Double> addMs = new ArrayList<>();
    timeEach(closure, deletes, false, new ArrayList<>());
    String afterDeletes = fingerprint(closure);
    timeEach(closure, deletes, true, new ArrayList<>());
    for (long start = System.nanoTime(); since(start) < CHURN_WARM_UP_MS; ) {
      timeEach(closure, deletes, false, new ArrayList<>());
      timeEach(closure, deletes, true, new ArrayList<>());
    }
    for (int round = 0; round < CHURN_ROUNDS; round++) {
      timeEach(closure, deletes, false, deleteMs);
      timeEach(closure, deletes, true, addMs);
    }
    String peak = java.nio.file.Files.readString(java.nio.file.Path.of("/proc/self/status"))
        .replaceAll("(?s).*VmHWM:\\s*(\\d+).*", "$1");
    System.out.printf(
        "{\"samples\":{\"cold\":%s,\"closure\":%s,\"delete\":%s,\"add\":%s},"
            + "\"answers\":{\"closure\":\"%s\",\"afterDeletes\":\"%s\"},\"peakMegabytes\":%d}%n",
        closureMs.subList(0, 1), closureMs.subList(1, runs + 1), deleteMs, addMs, answer, afterDeletes,
        Long.parseLong(peak) / 1024);
  }

  static void timeEach(InfGraph closure, List<Triple> triples, boolean adds, List<Double> samples) {
    for (Triple triple : triples) {
      long start = System.nanoTime();
      if (adds) closure.add(triple);
      else closure.delete(triple);
      closure.prepare();
      samples.add(since(start));
    }
  }

  static double since(long start) {
    return (System.nanoTime() - start) / 1e6;
  }

  /** As `fingerprint` in src/measurement.ts. */
  static String fingerprint(Graph graph) {
    long count = 0;
    long sum = 0;
    for (Triple triple : graph.find().toSet()) {
      CRC32 crc = new CRC32();
      String line = show(triple.getSubject()) + " " + show(triple.getPredicate()) + " " + show(triple.getObject());
      crc.update(line.getBytes(StandardCharsets.UTF_8));
      sum = (sum + crc.getValue()) & 0xffffffffL;
      count++;
    }
    return count + " triples, checksum " + Long.toHexString(sum);
  }

  static String show(Node node) {
    return node.isBlank() ? "_:" : NodeFmtLib.strNT(node);
  }
}
