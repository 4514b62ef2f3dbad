package dev.moat.spark;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.hadoop.ParquetReader;
import org.apache.parquet.hadoop.example.GroupReadSupport;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.parquet.schema.Type;

/** Reads a table with Parquet's own reader, knowing nothing of how it was written. */
final class ParquetFiles {
  private static final JsonNodeFactory NODES = JsonNodeFactory.instance;

  private ParquetFiles() {}

  /** The rows as JSON objects, without their null fields. */
  static List<ObjectNode> read(Path table) throws IOException {
    List<ObjectNode> rows = new ArrayList<>();
    try (ParquetReader<Group> reader =
        ParquetReader.builder(new GroupReadSupport(), new org.apache.hadoop.fs.Path(table.toUri()))
            .build()) {
      for (Group row = reader.read(); row != null; row = reader.read()) {
        rows.add(object(row));
      }
    }
    return rows;
  }

  private static ObjectNode object(Group group) {
    ObjectNode object = NODES.objectNode();
    for (int field = 0; field < group.getType().getFieldCount(); field++) {
      if (group.getFieldRepetitionCount(field) > 0) {
        object.set(group.getType().getFieldName(field), value(group, field));
      }
    }
    return object;
  }

  private static JsonNode value(Group group, int field) {
    Type type = group.getType().getType(field);
    if (type.isPrimitive()) {
      return switch (type.asPrimitiveType().getPrimitiveTypeName()) {
        case BOOLEAN -> NODES.booleanNode(group.getBoolean(field, 0));
        case INT32 -> NODES.numberNode(group.getInteger(field, 0));
        case INT64 -> NODES.numberNode(group.getLong(field, 0));
        default -> NODES.textNode(group.getString(field, 0));
      };
    }
    Group inner = group.getGroup(field, 0);
    if (!LogicalTypeAnnotation.listType().equals(type.getLogicalTypeAnnotation())) {
      return object(inner);
    }
    ArrayNode array = NODES.arrayNode();
    for (int i = 0; i < inner.getFieldRepetitionCount(0); i++) {
      array.add(value(inner.getGroup(0, i), 0));
    }
    return array;
  }
}
