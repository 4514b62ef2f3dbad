import freemarker.template.Configuration;
import freemarker.template.Template;
import freemarker.template.TemplateException;
import java.io.IOException;
import java.io.StringWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;

/** FreeMarker parses a template, and fills it with a catalogue. */
public final class Driver {
  private static final int PRODUCTS = 200;
  private static final Configuration SETTINGS = new Configuration(Configuration.VERSION_2_3_33);
  private static final String PAGE =
      """
      <#ftl output_format="HTML">
      <#macro cell kind="plain"><td class="${kind}"><#nested></td></#macro>
      <#function gross net><#return net * 1.2></#function>
      <#assign total = 0>
      <h1>${title?cap_first}</h1>
      <#list products?sort_by("name") as product>
        <tr class="${product?item_parity}">
          <@cell>${product?counter}. ${product.name?upper_case}</@cell>
          <@cell kind="price">${gross(product.price)?string("0.00")}</@cell>
          <@cell><#list product.tags as tag>${tag}<#sep>, </#list></@cell>
          <#if product.price gt 50 && product.name?contains("1")>dear<#else>${product.note!"-"}</#if>
        </tr>
        <#assign total += product.price>
      </#list>
      ${total} ${products?filter(p -> p.price < 10)?map(p -> p.name)?join("; ")}
      """;

  /** A bean, which the template reads by reflection. */
  public record Product(String name, int price, List<String> tags) {}

  public static void main(String[] arguments) throws IOException, TemplateException {
    System.out.println(run(Integer.parseInt(arguments[0])));
  }

  public static long run(int scale) throws IOException, TemplateException {
    SETTINGS.setLocale(Locale.US);
    long sum = 0;
    for (int round = 0; round < scale; round++) {
      Random random = new Random(round);
      List<Product> products = new ArrayList<>();
      for (int i = 0; i < PRODUCTS; i++) {
        List<String> tags = List.of("new", "a & b", "<sale>").subList(0, random.nextInt(4));
        products.add(new Product("item " + random.nextInt(999), random.nextInt(100), tags));
      }
      StringWriter page = new StringWriter();
      new Template("page", PAGE, SETTINGS)
          .process(Map.of("title", "catalogue", "products", products), page);
      sum = sum * 31 + page.toString().hashCode();
    }
    return sum;
  }
}
