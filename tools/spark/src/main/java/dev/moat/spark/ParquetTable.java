package dev.moat.spark;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/** A list of the JSON report that becomes a table. The columns are its fields, after the jar. */
enum ParquetTable {
  SITES(
      ParquetTable.POSITION
          + "kind STRING, type STRING, scope STRING, routes ARRAY<STRING>, state STRING,"
          + " loop STRING, identity BOOLEAN, strategy STRING, mutated BOOLEAN, locked BOOLEAN,"
          + " conditional STRUCT<scope: STRING, conditions: ARRAY<STRUCT<kind: STRING,"
          + " field: STRING, class: STRING, method: STRING, descriptor: STRING, offset: INT,"
          + " file: STRING, line: INT, classes: ARRAY<STRING>>>>"),
  CAPTURES(ParquetTable.POSITION + "type STRING, origin STRING, loop STRING"),
  METHODS(
      ParquetTable.METHOD
          + "params ARRAY<STRUCT<name: STRING, scope: STRING, state: STRING, contents: STRING,"
          + " routes: ARRAY<STRING>, ownership: STRING, storedIn: ARRAY<STRING>>>,"
          + " returnAliases ARRAY<STRING>, returnContains ARRAY<STRING>,"
          + " result STRING, resultOf ARRAY<STRING>"),
  PROBLEMS("input STRING, entry STRING, message STRING"),
  ASSUMPTIONS("assumption STRING");

  private static final String METHOD = "class STRING, method STRING, descriptor STRING, ";
  private static final String POSITION = METHOD + "offset INT, file STRING, line INT, ";
  private static final JsonFactory JSON = new JsonFactory();

  private final String columns;

  ParquetTable(String columns) {
    this.columns = columns;
  }

  String label() {
    return name().toLowerCase(Locale.ROOT);
  }

  StructType schema() {
    return StructType.fromDDL("jar STRING, " + columns);
  }

  /** The rows of one report. Parsing a schema is slow, so the caller brings it. */
  List<Row> read(String jar, InputStream report, StructType schema) throws IOException {
    List<Row> rows = new ArrayList<>();
    try (JsonParser json = JSON.createParser(report)) {
      json.nextToken();
      while (json.nextToken() == JsonToken.FIELD_NAME && !json.currentName().equals(label())) {
        json.nextToken();
        json.skipChildren();
      }
      if (json.nextToken() != JsonToken.START_ARRAY) {
        throw new IOException("the report of " + jar + " has no " + label());
      }
      while (json.nextToken() != JsonToken.END_ARRAY) {
        @Nullable Object[] cells =
            this == ASSUMPTIONS
                ? new @Nullable Object[] {null, json.getText()}
                : cells(json, schema);
        cells[0] = jar;
        rows.add(RowFactory.create(cells));
      }
    }
    return rows;
  }

  private static @Nullable Object[] cells(JsonParser json, StructType type) throws IOException {
    List<String> names = Arrays.asList(type.fieldNames());
    @Nullable Object[] cells = new Object[names.size()];
    while (json.nextToken() == JsonToken.FIELD_NAME) {
      int column = names.indexOf(json.currentName());
      json.nextToken();
      if (column < 0) {
        json.skipChildren();
      } else {
        cells[column] = value(json, type.fields()[column].dataType());
      }
    }
    return cells;
  }

  private static @Nullable Object value(JsonParser json, DataType type) throws IOException {
    if (json.currentToken() == JsonToken.VALUE_NULL) {
      return null;
    }
    if (type instanceof StructType struct) {
      return RowFactory.create(cells(json, struct));
    }
    if (type instanceof ArrayType array) {
      List<@Nullable Object> items = new ArrayList<>();
      while (json.nextToken() != JsonToken.END_ARRAY) {
        items.add(value(json, array.elementType()));
      }
      return items.toArray();
    }
    if (type.equals(DataTypes.IntegerType)) {
      return json.getIntValue();
    }
    return type.equals(DataTypes.BooleanType) ? json.getBooleanValue() : json.getText();
  }
}
