import java.util.List;
import java.util.Random;
import org.jsoup.Jsoup;
import org.jsoup.helper.W3CDom;
import org.jsoup.nodes.Document;
import org.jsoup.nodes.Element;
import org.jsoup.parser.Parser;
import org.jsoup.safety.Safelist;

/** jsoup parses untidy pages, queries them, edits them and cleans them. */
public final class Driver {
  private static final String BASE = "https://example.invalid/docs/";
  private static final int PIECES_IN_PAGE = 150;
  private static final List<String> PIECES =
      List.of(
          "<div class='box wide' id=d%d data-kind=plain>",
          "</div>",
          "<p>Text %d &amp; more &copy; &#x263A; &notanentity <b>bold <i>both</b> italic</i>",
          "<a href='../page%d.html?q=1' onclick=go()>link</a>",
          "<ul><li>one<li class=last>two %d</ul>",
          "<table>stray<tr><th>h<td colspan=2>%d<tr><td><select><option selected>a<option>b</table>",
          "<form action=send><input name=n value=%d><textarea name=t>a < b</textarea></form>",
          "<!-- note %d --><script>if (a < b) { go(); }</script><style>p { margin: 0 }</style>",
          "<h2 style='color: red'>Title %d</h2><pre>  kept\n  as is</pre><br><img src=i.png alt>",
          "<svg viewBox='0 0 9 %d'><path d='M0 0'/></svg><template><td>cell</template>");
  private static final List<String> QUERIES =
      List.of(
          "div.box > p",
          "a[href*=page1], img[src$=.png]",
          "li:nth-child(2n):not(:empty)",
          "div:has(table) h2 ~ pre",
          "p:contains(more) + ul li:last-of-type",
          "td:matches(\\d+), [^data-]");

  public static void main(String[] arguments) {
    System.out.println(run(Integer.parseInt(arguments[0])));
  }

  public static long run(int scale) {
    long sum = 0;
    for (int round = 0; round < scale; round++) {
      String html = page(new Random(round));
      Document document = Jsoup.parse(html, BASE, Parser.htmlParser().setTrackErrors(20));
      sum = sum * 31 + query(document);
      sum = sum * 31 + edit(document.clone()).hashCode();
      sum = sum * 31 + Jsoup.clean(html, BASE, Safelist.relaxed()).hashCode();
      Document xml = Jsoup.parse(html, BASE, Parser.xmlParser().setTrackPosition(true));
      sum = sum * 31 + xml.outerHtml().hashCode();
      sum = sum * 31 + W3CDom.convert(document).getElementsByTagName("p").getLength();
    }
    return sum;
  }

  private static String page(Random random) {
    StringBuilder html = new StringBuilder("<!doctype html><meta charset=utf-8><title>A</title>");
    for (int i = 0; i < PIECES_IN_PAGE; i++) {
      html.append(PIECES.get(random.nextInt(PIECES.size())).replace("%d", Integer.toString(i)));
    }
    return html.toString();
  }

  private static long query(Document document) {
    long sum = document.wholeText().hashCode() + document.forms().get(0).formData().size();
    for (String query : QUERIES) {
      for (Element element : document.select(query)) {
        sum = sum * 31 + (element.text() + element.absUrl("href")).hashCode();
        sum = sum * 31 + element.cssSelector().hashCode() + element.dataset().size();
      }
    }
    return sum;
  }

  private static String edit(Document document) {
    document.select("h2").addClass("title").removeAttr("style").wrap("<header></header>");
    document.select("script, style").remove();
    document.select("b").unwrap();
    document.select("li").append("<em>new</em>").attr("lang", "en");
    return document.outerHtml();
  }
}
