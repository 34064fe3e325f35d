package io.fieldstream.config;

import io.fieldstream.input.table.InputException;
import io.fieldstream.input.table.Text;
import java.nio.file.Path;
import java.time.DateTimeException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.snakeyaml.engine.v2.api.LoadSettings;
import org.snakeyaml.engine.v2.api.lowlevel.Compose;
import org.snakeyaml.engine.v2.exceptions.Mark;
import org.snakeyaml.engine.v2.exceptions.MarkedYamlEngineException;
import org.snakeyaml.engine.v2.exceptions.YamlEngineException;
import org.snakeyaml.engine.v2.nodes.MappingNode;
import org.snakeyaml.engine.v2.nodes.Node;
import org.snakeyaml.engine.v2.nodes.NodeTuple;
import org.snakeyaml.engine.v2.nodes.ScalarNode;
import org.snakeyaml.engine.v2.nodes.SequenceNode;

/**
 * A place in the YAML tree, present or not. Scalars stay text until a type is asked for, so {@code
 * NO} and {@code 007} are names.
 */
final class Setting {
  private static final int MAX_NESTING = 100;

  private final Path file;
  private final String path;
  private final @Nullable Node node;
  private final int line;

  private Setting(Path file, String path, @Nullable Node node, int parentLine) {
    this.file = file;
    this.path = path;
    this.node = node;
    line = node == null ? parentLine : node.getStartMark().map(Mark::getLine).orElse(0) + 1;
  }

  static Setting parse(String yaml, Path file) {
    try {
      return new Setting(
          file,
          "",
          new Compose(LoadSettings.builder().build())
              .composeString(yaml)
              .orElseThrow(() -> new ConfigException(file + ": the config is empty")),
          1);
    } catch (MarkedYamlEngineException e) {
      throw new ConfigException(
          file
              + ":"
              + (e.getProblemMark().map(Mark::getLine).orElse(0) + 1)
              + ": this is not valid YAML: "
              + Text.printable(e.getProblem()));
    } catch (YamlEngineException | IllegalArgumentException | IndexOutOfBoundsException e) {
      throw new ConfigException(
          file + ": this is not valid YAML: " + Text.printable(String.valueOf(e.getMessage())));
    } catch (StackOverflowError e) {
      throw new ConfigException(file + ": the YAML nests far over " + MAX_NESTING + " deep");
    }
  }

  ConfigException error(String problem) {
    return new ConfigException(
        file + ":" + line + ": " + (path.isEmpty() ? "" : Text.printable(path) + ": ") + problem);
  }

  /** Runs a constructor, and reports its refusal here. */
  <T> T checked(Supplier<T> construction) {
    try {
      return construction.get();
    } catch (IllegalArgumentException | DateTimeException | InputException e) {
      throw error(Text.printable(String.valueOf(e.getMessage())));
    }
  }

  boolean isPresent() {
    return node != null;
  }

  boolean isMap() {
    return node instanceof MappingNode;
  }

  /** Applies an action if this is present, and reports its refusal here. */
  void ifPresent(Consumer<Setting> action) {
    if (isPresent()) {
      checked(
          () -> {
            action.accept(this);
            return this;
          });
    }
  }

  <T> T or(T fallback, Function<Setting, T> read) {
    return isPresent() ? checked(() -> read.apply(this)) : fallback;
  }

  <T> Optional<T> optional(Function<Setting, T> read) {
    return or(Optional.empty(), setting -> Optional.of(read.apply(setting)));
  }

  /** The keys and their values. An absent or empty section has none. */
  Map<String, Setting> entries() {
    Map<String, Setting> entries = new LinkedHashMap<>();
    if (node instanceof MappingNode mapping) {
      for (NodeTuple tuple : mapping.getValue()) {
        Setting key = new Setting(file, path, tuple.getKeyNode(), line);
        if (entries.put(
                key.text(), new Setting(file, below(key.text()), tuple.getValueNode(), line))
            != null) {
          throw key.error(Text.quote(key.text()) + " is given twice");
        }
      }
    } else if (node != null
        && !(node instanceof ScalarNode scalar && scalar.getValue().isEmpty())) {
      throw error("expected keys with values");
    }
    return entries;
  }

  /** Refuses any key but these, which are separated by spaces. */
  Setting allow(String keys) {
    List<String> known = List.of(keys.split(" "));
    entries()
        .forEach(
            (key, value) -> {
              if (!known.contains(key)) {
                throw value.error(
                    "unknown key; did you mean "
                        + Text.quote(Text.nearest(key, known).orElseThrow())
                        + "?");
              }
            });
    return this;
  }

  /** Refuses more than one of these keys. */
  void atMostOne(String... keys) {
    List<String> given = Arrays.stream(keys).filter(key -> get(key).isPresent()).toList();
    if (given.size() > 1) {
      throw error("give only one of " + String.join(" and ", given));
    }
  }

  Setting get(String key) {
    return entries().getOrDefault(key, new Setting(file, below(key), null, line));
  }

  private String below(String key) {
    return path.isEmpty() ? key : path + "." + key;
  }

  /** The items of a list; a single value is a list of one, and an absent one of none. */
  List<Setting> items() {
    if (node instanceof SequenceNode sequence) {
      return IntStream.range(0, sequence.getValue().size())
          .mapToObj(i -> new Setting(file, path + "[" + i + "]", sequence.getValue().get(i), line))
          .toList();
    }
    return node == null ? List.of() : List.of(this);
  }

  String text() {
    if (node instanceof ScalarNode scalar && !scalar.getValue().isEmpty()) {
      return scalar.getValue();
    }
    throw error(
        node == null || node instanceof ScalarNode
            ? "a value is required"
            : "expected a single value");
  }

  /** All that stands here, in a form that comments, layout and the order of keys do not change. */
  String plain() {
    return node instanceof ScalarNode scalar
        ? scalar.getValue()
        : isMap()
            ? new TreeMap<>(entries())
                .entrySet().stream()
                    .map(entry -> entry.getKey() + ":" + entry.getValue().plain())
                    .collect(Collectors.joining(",", "{", "}"))
            : items().stream().map(Setting::plain).toList().toString();
  }

  List<String> texts() {
    return items().stream().map(Setting::text).toList();
  }

  double number() {
    double number = text().contains(",") ? Double.NaN : Text.number(text(), false);
    if (!Double.isFinite(number)) {
      throw error(Text.quote(text()) + " is not a number");
    }
    return number;
  }

  int integer() {
    if (number() != (int) number()) {
      throw error(Text.quote(text()) + " is not a whole number of ordinary size");
    }
    return (int) number();
  }

  double[] numbers() {
    return items().stream().mapToDouble(Setting::number).toArray();
  }

  double[] pair() {
    if (items().size() != 2) {
      throw error("expected [lower, upper]");
    }
    return numbers();
  }

  double[][] matrix() {
    return items().stream().map(Setting::numbers).toArray(double[][]::new);
  }

  boolean flag(boolean fallback) {
    return or(fallback, setting -> setting.choice(Boolean.TRUE, Boolean.FALSE));
  }

  /** One of some values, spelled in lower case with hyphens. */
  @SafeVarargs
  final <T> T choice(T... values) {
    List<String> names = new ArrayList<>();
    for (T value : values) {
      names.add(String.valueOf(value).toLowerCase(Locale.ROOT).replace('_', '-'));
    }
    int index = names.indexOf(text().toLowerCase(Locale.ROOT));
    if (index < 0) {
      throw error(Text.quote(text()) + " is not one of " + String.join(", ", names));
    }
    return values[index];
  }

  /** A path, relative to the config. */
  Path file() {
    return checked(() -> file.resolveSibling(text()));
  }

  Duration duration() {
    return checked(() -> Durations.parse(text()));
  }
}
