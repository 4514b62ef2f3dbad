import java.util.Random;
import scala.collection.Seq;
import scala.collection.immutable.List;
import scala.collection.immutable.List$;
import scala.io.Source;
import scala.xml.Elem;
import scala.xml.Node;
import scala.xml.NodeSeq;
import scala.xml.PrettyPrinter;
import scala.xml.Text;
import scala.xml.TopScope$;
import scala.xml.Utility;
import scala.xml.XML;
import scala.xml.parsing.ConstructingParser;
import scala.xml.transform.RewriteRule;
import scala.xml.transform.RuleTransformer;

/** The XML library of Scala parses catalogues, queries them, rewrites them and prints them. */
public final class Driver {
  private static final int BOOKS = 60;
  private static final String BOOK =
      """
      <book id="b%d" x:shelf="%d" lang='en'><!-- entry -->
        <title>Tome &amp; volume &#65;%1$d</title> <price>%2$d</price>
        <x:note><![CDATA[a < b]]><?mark here?><empty/></x:note>
      </book>
      """;

  private static final class Shout extends RewriteRule {
    @Override
    public Seq<Node> transform(Node node) {
      return node instanceof Text ? new Text(node.text().replace("Tome", "TOME")) : node;
    }
  }

  public static void main(String[] arguments) {
    System.out.println(run(Integer.parseInt(arguments[0])));
  }

  public static long run(int scale) {
    long sum = 0;
    for (int round = 0; round < scale; round++) {
      String text = catalogue(new Random(round));
      Node root = ConstructingParser.fromSource(Source.fromString(text), true).document().docElem();
      Elem again = (Elem) XML.loadString(text);
      sum = sum * 31 + query(root).hashCode();
      sum = sum * 31 + (Utility.trim(root).xml_$eq$eq(Utility.trim(again)) ? 1 : 0);
      List<RewriteRule> rules = List$.MODULE$.<RewriteRule>empty().$colon$colon(new Shout());
      Node loud = new RuleTransformer(rules).apply(Utility.sort(again));
      sum = sum * 31 + new PrettyPrinter(60, 2).format(loud, TopScope$.MODULE$).hashCode();
    }
    return sum;
  }

  private static String query(Node root) {
    NodeSeq books = root.$bslash("book");
    return books.groupBy(book -> book.$bslash("price").text()).keySet().size()
        + books.toList().map(book -> book.attributes().asAttrMap().toString()).mkString(",")
        + root.$bslash$bslash("title").text()
        + root.$bslash$bslash("@id").toVector().mkString(";");
  }

  private static String catalogue(Random random) {
    StringBuilder text = new StringBuilder("<?xml version='1.0'?><all xmlns:x='urn:extra'>");
    for (int i = 0; i < BOOKS; i++) {
      text.append(BOOK.formatted(i, random.nextInt(20)));
    }
    return text.append("</all>").toString();
  }
}
