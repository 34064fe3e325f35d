package io.fieldstream.table;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonPointer;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.MissingNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A JSON object as a row. A name that starts with a slash is a JSON pointer. */
public final class JsonRow implements Row {
  private static final int MAX_DEPTH = 64;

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

  private JsonRow(JsonNode node, String origin, @Nullable JsonRow parent) {
    this.node = node;
    this.origin = origin;
    this.parent = parent;
  }

  static Row of(JsonNode node, String origin) {
    return node.isObject()
        ? new JsonRow(node, origin, null)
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
    return new Row.Broken(
        "it is not valid JSON: " + problem,
        cause instanceof com.fasterxml.jackson.core.exc.StreamConstraintsException,
        origin,
        content);
  }

  @Override
  public @Nullable String get(String name) {
    JsonNode found = find(name);
    return found.isMissingNode()
        ? null
        : found.isContainerNode() ? found.toString() : found.asText().strip();
  }

  private JsonNode find(String name) {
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
    return found.isMissingNode() && parent != null ? parent.find(name) : found;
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
    JsonNode list = parent == null ? find(name) : MissingNode.getInstance();
    return list.isArray()
        ? IntStream.range(0, list.size())
            .<Row>mapToObj(i -> new JsonRow(list.get(i), origin + "[" + i + "]", this))
            .toList()
        : null;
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
