package io.fieldstream.input.table;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonPointer;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A JSON object as a row. A name that starts with a slash is a JSON pointer. */
public final class JsonRow implements Row {
  private static final int MAX_DEPTH = 64;

  /** Where a table in JSON keeps its columns' names, and where its rows. */
  private static final List<String> NAMES =
      List.of("fields", "columns", "columnNames", "header", "headers");

  private static final List<JsonPointer> TABLES =
      Stream.of("/data", "/rows", "/table/rows", "/values").map(JsonPointer::compile).toList();

  /** Decimals stay decimals, so that an id such as 1.10 keeps its text. */
  static final ObjectMapper JSON =
      com.fasterxml.jackson.databind.json.JsonMapper.builder(
              JsonFactory.builder()
                  .streamReadConstraints(
                      StreamReadConstraints.builder()
                          .maxNestingDepth(MAX_DEPTH)
                          .maxStringLength(Lines.MAX_LENGTH)
                          .build())
                  .enable(com.fasterxml.jackson.core.json.JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
                  .build())
          .enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS)
          .disable(
              com.fasterxml.jackson.databind.cfg.JsonNodeFeature.STRIP_TRAILING_BIGDECIMAL_ZEROES)
          .build();

  private final JsonNode node;
  private final String origin;
  private final @Nullable JsonRow parent;
  private final String wrapper;

  private JsonRow(JsonNode node, String origin, @Nullable JsonRow parent, String wrapper) {
    this.wrapper = wrapper;
    this.node = node;
    this.origin = origin;
    this.parent = parent;
  }

  static Row of(JsonNode node, String origin) {
    return node.isObject()
        ? new JsonRow(node, origin, null, "")
        : new Row.Broken("it is not a JSON object", false, origin, node.toString());
  }

  /** The rows of a text that holds one JSON object, or a list of them. */
  public static List<Row> parse(String text, String origin) {
    try {
      JsonNode node =
          JSON.reader().with(DeserializationFeature.FAIL_ON_TRAILING_TOKENS).readTree(text);
      return node.isArray()
          ? IntStream.range(0, node.size())
              .mapToObj(i -> of(node.get(i), origin + "[" + i + "]"))
              .toList()
          : List.of(of(node, origin));
    } catch (JsonProcessingException | NumberFormatException e) {
      return List.of(broken(e, origin, text));
    }
  }

  static Row broken(Exception cause, String origin, String content) {
    String problem =
        cause instanceof JsonProcessingException json
            ? json.getOriginalMessage()
            : cause.getMessage();
    boolean tooLarge = cause instanceof com.fasterxml.jackson.core.exc.StreamConstraintsException;
    return new Row.Broken(
        (tooLarge ? "" : "it is not valid JSON: ") + problem, tooLarge, origin, content);
  }

  @Override
  public @Nullable String get(String name) {
    JsonNode found = find(name);
    return found.isMissingNode()
        ? null
        : found.isContainerNode() ? found.toString() : found.asText().strip();
  }

  private JsonNode find(String name) {
    JsonNode found = own(name);
    return found.isMissingNode() && parent != null ? parent.find(name) : found;
  }

  private JsonNode own(String name) {
    JsonNode found = node;
    if (name.startsWith("/")) {
      for (JsonPointer rest = JsonPointer.compile(name); !rest.matches(); rest = rest.tail()) {
        found =
            found.isArray()
                ? found.path(rest.getMatchingIndex())
                : child(found, rest.getMatchingProperty());
      }
    } else {
      found = child(node, name);
    }
    return found;
  }

  private static JsonNode child(JsonNode object, String name) {
    return object.has(name)
        ? object.get(name)
        : object.properties().stream()
            .filter(field -> field.getKey().strip().equalsIgnoreCase(name.strip()))
            .map(Map.Entry::getValue)
            .findFirst()
            .orElse(MissingNode.getInstance());
  }

  @Override
  public @Nullable List<Row> entries(String name) {
    JsonNode list = own(name);
    return list.isArray()
        ? IntStream.range(0, list.size())
            .<Row>mapToObj(i -> new JsonRow(list.get(i), origin + "[" + i + "]", this, wrapper))
            .toList()
        : null;
  }

  @Override
  public List<Row> unwrap(String list) {
    if (list.isEmpty() && WaterMl.is(node)) {
      return WaterMl.rows(node, origin);
    }
    String pointer =
        list.isEmpty()
            ? usualList()
            : list.startsWith("/") ? list : JsonPointer.empty().appendProperty(list).toString();
    JsonNode items = pointer.isEmpty() || parent != null ? MissingNode.getInstance() : own(pointer);
    return items.isArray()
        ? IntStream.range(0, items.size())
            .mapToObj(i -> item(node, pointer, items.get(i), origin + "[" + i + "]"))
            .toList()
        : List.of(this);
  }

  private String usualList() {
    if (node.path("features").path(0).has("geometry")) {
      return "/features";
    }
    for (JsonPointer table : TABLES) {
      if (node.at(table).path(0).isArray() && columnNames(node, table.toString()).isArray()) {
        return table.toString();
      }
    }
    return "";
  }

  private static JsonNode columnNames(JsonNode outer, String list) {
    JsonNode holder = outer.at(JsonPointer.compile(list).head());
    return NAMES.stream()
        .map(holder::path)
        .filter(JsonNode::isArray)
        .findFirst()
        .orElse(MissingNode.getInstance());
  }

  /** An item of a wrapping object's list. One that is itself a list takes the names beside it. */
  static Row item(JsonNode outer, String list, JsonNode item, String origin) {
    JsonNode named = item;
    if (item.isArray()) {
      JsonNode names = columnNames(outer, list);
      if (names.size() != item.size()) {
        return new Row.Broken(
            "it has " + item.size() + " cells, and the fields before it name " + names.size(),
            false,
            origin,
            item.toString());
      }
      ObjectNode cells = JSON.createObjectNode();
      for (int i = 0; i < names.size(); i++) {
        JsonNode name = names.get(i);
        cells.set(
            name.isObject() ? name.path("name").asText(name.path("id").asText()) : name.asText(),
            item.get(i));
      }
      named = cells;
    }
    return named.isObject()
        ? new JsonRow(named, origin, new JsonRow(outer, origin, null, ""), list)
        : of(named, origin);
  }

  @Override
  public String wrapper() {
    return wrapper;
  }

  /**
   * Plain names at the top, and pointers for what is nested. A list of objects is named as a whole.
   */
  @Override
  public List<String> names() {
    List<String> names = new ArrayList<>();
    node.properties()
        .forEach(
            field ->
                collect(
                    field.getValue(),
                    field.getKey(),
                    JsonPointer.empty().appendProperty(field.getKey()),
                    names));
    return names;
  }

  private static void collect(JsonNode value, String name, JsonPointer path, List<String> names) {
    if (value.isObject()) {
      value
          .properties()
          .forEach(
              field ->
                  collect(
                      field.getValue(),
                      path.appendProperty(field.getKey()).toString(),
                      path.appendProperty(field.getKey()),
                      names));
    } else if (value.isArray() && value.path(0).isValueNode()) {
      IntStream.range(0, Math.min(3, value.size()))
          .forEach(i -> names.add(path.appendIndex(i).toString()));
    } else {
      names.add(name);
    }
  }

  @Override
  public String origin() {
    return origin;
  }

  @Override
  public String content() {
    return node.toString();
  }
}
