package io.fieldstream.input.survey;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.fieldstream.config.Config;
import io.fieldstream.input.feed.Audit;
import io.fieldstream.input.feed.FileReadings;
import io.fieldstream.input.feed.Outcome;
import io.fieldstream.input.files.Part;
import io.fieldstream.input.files.Parts;
import io.fieldstream.window.Location;
import io.fieldstream.window.Reading;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Writes one made-up network in any layout, drafts a config for it, and reads it under that. */
final class Trial {
  static final int SITES = 12;
  static final int HOURS = 4;
  static final LocalDateTime START = LocalDateTime.of(2024, 3, 14, 9, 0);

  private static final Pattern SLOT = Pattern.compile("<([^<>]+)>");

  /** A site at an hour. */
  record Cell(int site, int hour) {
    double lon() {
      return (100_011 + site * 7 % SITES * 811) / 1e4;
    }

    double lat() {
      return (500_013 + site * 5 % SITES * 733) / 1e4;
    }

    double value() {
      return (151 + site * 37 % 50 + hour * 13) / 10.0;
    }

    LocalDateTime time() {
      return START.plusHours(hour);
    }

    /** Fills slots such as {@code <lat>}; any other is a pattern for the time. */
    String fill(String template) {
      return SLOT.matcher(template)
          .replaceAll(slot -> Matcher.quoteReplacement(text(slot.group(1))));
    }

    private String text(String slot) {
      return switch (slot) {
        case "id" -> Integer.toString(701 + 3 * site);
        case "name" -> "Town " + (char) ('A' + site);
        case "row" -> Integer.toString(hour * SITES + site);
        case "lon" -> Double.toString(lon());
        case "lat" -> Double.toString(lat());
        case "v" -> Double.toString(value());
        case "lon,", "lat,", "v," -> text(slot.replace(",", "")).replace('.', ',');
        case "t" -> time() + ":00Z";
        default -> DateTimeFormatter.ofPattern(slot, Locale.ENGLISH).format(time());
      };
    }
  }

  final Path data;
  final List<Reading> readings = new ArrayList<>();
  final List<String> rejected = new ArrayList<>();
  Hints hints = Hints.NONE;
  Config config;
  Audit audit;

  private final Path lists;

  Trial(Path folder) {
    data = folder.resolve("data");
    lists = folder.resolve("lists");
  }

  static Stream<Cell> cells() {
    return IntStream.range(0, SITES * HOURS).mapToObj(i -> new Cell(i % SITES, i / SITES));
  }

  static Stream<Cell> sites() {
    return cells().limit(SITES);
  }

  static String rows(String template) {
    return rows(cell -> template);
  }

  static String rows(Function<Cell, String> template) {
    return cells()
        .map(cell -> cell.fill(template.apply(cell)) + "\n")
        .collect(Collectors.joining());
  }

  static String bySite(String template, String between) {
    return sites().map(cell -> cell.fill(template)).collect(Collectors.joining(between));
  }

  /** A line an hour, which starts with one template and goes on with another for each site. */
  static String byHour(String start, String each) {
    return cells()
        .map(
            cell ->
                cell.fill((cell.site == 0 ? start : "") + each)
                    + (cell.site == SITES - 1 ? "\n" : ""))
        .collect(Collectors.joining());
  }

  Trial file(String name, String text) {
    return write(data.resolve(name), text.getBytes(UTF_8));
  }

  Trial file(String name, byte[] bytes) {
    return write(data.resolve(name), bytes);
  }

  Trial fileEach(String name, String head, String row) {
    sites()
        .forEach(
            site ->
                file(
                    site.fill(name),
                    site.fill(head)
                        + "\n"
                        + cells()
                            .filter(cell -> cell.site == site.site)
                            .map(cell -> cell.fill(row))
                            .collect(Collectors.joining("\n"))));
    return this;
  }

  Trial list(String text) {
    return write(lists.resolve("list"), text.getBytes(UTF_8));
  }

  private Trial write(Path file, byte[] bytes) {
    try {
      Files.createDirectories(file.getParent());
      Files.write(file, bytes);
      return this;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Drafts a config and reads the files under it. */
  String draft() {
    String yaml = Draft.of("trial", parts(data), parts(lists), hints).toString();
    read(yaml);
    return yaml;
  }

  Trial read(String yaml) {
    config = Config.parse(yaml, data.resolve("config.yaml"));
    audit = new Audit(config);
    Map<String, Location> listed = new HashMap<>();
    readings.clear();
    rejected.clear();
    FileReadings files = new FileReadings(config, parts(lists), parts(data));
    files.checkHeaders();
    files.read(
        (outcome, row) -> {
          audit.add(outcome, row);
          if (outcome instanceof Outcome.Located one) {
            listed.put(one.location().sensor(), one.location());
          } else if (outcome instanceof Outcome.Used used) {
            Reading reading = used.reading();
            Location at = reading.isPlaced() ? null : listed.get(reading.sensor());
            readings.add(at == null ? reading : at.place(reading, config.layout()));
          } else if (outcome instanceof Outcome.Rejected refusal) {
            rejected.add(refusal.detail());
          }
        },
        bytes -> {});
    return this;
  }

  private static List<Part> parts(Path folder) {
    return Files.exists(folder) ? Parts.of(List.of(folder)) : List.of();
  }
}
