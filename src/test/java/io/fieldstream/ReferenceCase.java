package io.fieldstream;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.fieldstream.wire.Codec;
import io.fieldstream.wire.Output;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A folder with a config, its input, and records that the R packages computed. */
public record ReferenceCase(Path folder, JsonNode about) {
  private static final Path CASES = Path.of("src/test/resources/cases");
  private static final List<String> KEYS =
      List.of("windowStart", "tile", "kernel", "variable", "point", "sensor");

  public static ReferenceCase named(String name) throws IOException {
    return new ReferenceCase(
        CASES.resolve(name),
        Codec.parse(Files.readAllBytes(CASES.resolve(name).resolve("case.json"))));
  }

  public static Stream<String> names() {
    return Arrays.stream(CASES.toFile().listFiles(File::isDirectory)).map(File::getName).sorted();
  }

  public Path config() {
    return folder.resolve("config.yaml");
  }

  /** The arguments of its replay, with files as paths. */
  public List<String> arguments() {
    return about
        .path("arguments")
        .valueStream()
        .map(JsonNode::asText)
        .map(
            argument ->
                Files.exists(folder.resolve(argument))
                    ? folder.resolve(argument).toString()
                    : argument)
        .toList();
  }

  public static List<JsonNode> read(Path file) {
    try (Stream<String> lines = Files.lines(file)) {
      return lines.map(line -> Codec.parse(line.getBytes(UTF_8))).toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public void check(Function<Output, List<JsonNode>> results) {
    about
        .path("counts")
        .properties()
        .forEach(
            count ->
                assertThat(results.apply(Output.named(count.getKey()).orElseThrow()))
                    .as(count.getKey())
                    .hasSize(count.getValue().asInt()));
    for (File file : folder.resolve("expected").toFile().listFiles()) {
      String output = file.getName().replace(".jsonl", "");
      Map<List<String>, JsonNode> got =
          results.apply(Output.named(output).orElseThrow()).stream()
              .collect(
                  Collectors.toMap(
                      ReferenceCase::key, record -> record, (first, second) -> second));
      JsonNode tolerances = about.path("tolerance");
      for (JsonNode want : read(file.toPath())) {
        assertThat(got).containsKey(key(want));
        JsonNode record = got.get(key(want));
        for (int level = 0; level < want.path("levels").size(); level++) {
          align(
              (ObjectNode) want.get("levels").get(level),
              (ObjectNode) record.get("levels").get(level));
        }
        Numbers.assertMatches(
            output + key(want),
            record,
            want,
            name ->
                tolerances
                    .path(output + "." + name)
                    .asDouble(tolerances.path(output).asDouble(1e-8)));
      }
    }
  }

  private static List<String> key(JsonNode record) {
    return KEYS.stream()
        .map(name -> record.hasNonNull(name) ? record.get(name).asText() : "")
        .toList();
  }

  /**
   * Lines two rows up node by node, or by size on the sphere, whose node order is free. A node at
   * the very edge of reach may be in only one.
   */
  private static void align(ObjectNode want, ObjectNode got) {
    boolean indexed = want.has("indices");
    List<Map<Integer, Double>> rows =
        Stream.of(want, got)
            .map(
                level -> {
                  double[] values =
                      indexed
                          ? Numbers.flat(level.get("values"))
                          : Arrays.stream(Numbers.flat(level.get("values")))
                              .map(value -> -value)
                              .sorted()
                              .toArray();
                  return IntStream.range(0, values.length)
                      .boxed()
                      .collect(
                          Collectors.toMap(
                              i -> indexed ? level.get("indices").get(i).asInt() : i,
                              i -> values[i]));
                })
            .toList();
    ArrayNode wanted = want.<ObjectNode>without("indices").putArray("values");
    ArrayNode given = got.putArray("values");
    rows.stream()
        .flatMap(row -> row.keySet().stream())
        .distinct()
        .forEach(
            node -> {
              wanted.add(rows.get(0).getOrDefault(node, 0.0));
              given.add(rows.get(1).getOrDefault(node, 0.0));
            });
  }
}
