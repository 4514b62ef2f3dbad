package dev.moat.report.json;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.util.MinimalPrettyPrinter;
import java.io.IOException;

/** Breaks the line between the fields of the root and between the items of its arrays. */
final class RecordPerLine extends MinimalPrettyPrinter {
  private static final long serialVersionUID = 1;

  @Override
  public void writeObjectEntrySeparator(JsonGenerator json) throws IOException {
    json.writeRaw(json.getOutputContext().getNestingDepth() == 1 ? ",\n" : ",");
  }

  @Override
  public void beforeArrayValues(JsonGenerator json) throws IOException {
    json.writeRaw(json.getOutputContext().getNestingDepth() == 2 ? "\n" : "");
  }

  @Override
  public void writeArrayValueSeparator(JsonGenerator json) throws IOException {
    json.writeRaw(',');
    beforeArrayValues(json);
  }
}
