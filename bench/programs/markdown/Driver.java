import java.util.List;
import java.util.Random;
import org.intellij.markdown.ast.ASTNode;
import org.intellij.markdown.flavours.MarkdownFlavourDescriptor;
import org.intellij.markdown.flavours.commonmark.CommonMarkFlavourDescriptor;
import org.intellij.markdown.flavours.gfm.GFMFlavourDescriptor;
import org.intellij.markdown.html.HtmlGenerator;
import org.intellij.markdown.parser.MarkdownParser;

/** JetBrains' Markdown processor, written in Kotlin, turns documents into HTML. */
public final class Driver {
  private static final int PIECES_IN_DOCUMENT = 120;
  private static final List<String> PIECES =
      List.of(
          "## Heading %d ##",
          "Title %d\n=====",
          "Some *emphasis*, **strength**, ~~regret~~ and `code %d` &amp; \\* an escape.  \nNext.",
          "A [link](page%d.html \"title\"), a [reference][r] and ![an image](i.png).",
          "[r]: <target %d> 'where'",
          "- one\n- two %d\n  1. nested\n  2. again\n\n- [x] done",
          "> quoted %d\n> > deeper\nlazy",
          "```java\nint x = %d;\n```",
          "    indented %d",
          "| a | b |\n|:--|--:|\n| %d | *x* |",
          "<div class=\"raw\">\n%d\n</div>",
          "Mail <someone@example.invalid>, see www.example.invalid/%d or <b>this</b>: $x^2$",
          "* * *");

  public static void main(String[] arguments) {
    System.out.println(run(Integer.parseInt(arguments[0])));
  }

  public static long run(int scale) {
    long sum = 0;
    for (int round = 0; round < scale; round++) {
      String text = document(new Random(round));
      sum = sum * 31 + html(text, new GFMFlavourDescriptor()).hashCode();
      sum = sum * 31 + html(text, new CommonMarkFlavourDescriptor()).hashCode();
    }
    return sum;
  }

  private static String html(String text, MarkdownFlavourDescriptor flavour) {
    ASTNode tree = new MarkdownParser(flavour).buildMarkdownTreeFromString(text);
    return new HtmlGenerator(text, tree, flavour, false)
        .generateHtml(new HtmlGenerator.DefaultTagRenderer((node, tag, given) -> given, false));
  }

  private static String document(Random random) {
    StringBuilder text = new StringBuilder();
    for (int i = 0; i < PIECES_IN_DOCUMENT; i++) {
      text.append(PIECES.get(random.nextInt(PIECES.size())).replace("%d", Integer.toString(i)));
      text.append("\n\n");
    }
    return text.toString();
  }
}
