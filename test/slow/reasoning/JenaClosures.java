import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.jena.graph.Graph;
import org.apache.jena.reasoner.rulesys.GenericRuleReasoner;
import org.apache.jena.reasoner.rulesys.Rule;
import org.apache.jena.riot.RDFDataMgr;

/** For each case N in a folder, closes N.nt under N.rules in Jena's default mode, and writes N.closure.nt. */
public class JenaClosures {
  public static void main(String[] args) throws Exception {
    for (int number = 0; number < Integer.parseInt(args[1]); number++) {
      String name = Path.of(args[0], String.valueOf(number)).toString();
      Graph closure = new GenericRuleReasoner(Rule.rulesFromURL(name + ".rules")).bind(RDFDataMgr.loadGraph(name + ".nt"));
      try (OutputStream out = Files.newOutputStream(Path.of(name + ".closure.nt"))) {
        RDFDataMgr.writeTriples(out, closure.find().filterDrop(triple -> triple.getSubject().isLiteral()));
      }
    }
  }
}
