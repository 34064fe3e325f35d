package io.fieldstream.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import io.fieldstream.config.Config;
import io.fieldstream.input.table.Text;
import io.fieldstream.runtime.RunException;
import io.fieldstream.wire.Codec;
import io.fieldstream.wire.Output;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** What a replay's summary should say of its results, so that nobody has to look for trouble. */
final class ResultFindings {
  private final Map<String, Trouble> byStatus = new TreeMap<>();
  private final Trouble unusable = new Trouble();
  private final Trouble excluded = new Trouble();
  private final Trouble unfilled = new Trouble();
  private final Trouble unheard = new Trouble();
  private final Trouble unbacked = new Trouble();
  private final Trouble astray = new Trouble();
  private final Trouble partlyBacked = new Trouble();
  private final NavigableSet<Long> windows = new TreeSet<>();
  private final Config config;
  private long fits;

  private static final class Trouble {
    final Set<String> variables = new TreeSet<>();
    long count;
    String advice = "";

    void add(JsonNode fit, long amount) {
      variables.add(Text.printable(fit.path("variable").asText()));
      count += amount;
      advice = Text.printable(fit.path("description").asText());
    }

    /** Adds a sentence if there was any, given its format for the count and the variables. */
    void tell(List<String> lines, String format) {
      if (count > 0) {
        lines.add(String.format(Locale.ROOT, format, count, String.join(", ", variables)));
      }
    }
  }

  private ResultFindings(Config config) {
    this.config = config;
  }

  /** The findings on the files in a folder, in sentences. */
  static List<String> of(Config config, Path folder, Map<Output, Long> counts, long used) {
    ResultFindings findings = new ResultFindings(config);
    if (counts.containsKey(Output.FITS)) {
      forEach(folder, Output.FITS, findings::add);
    }
    List<String> lines = findings.lines();
    if (counts.containsKey(Output.CALIBRATION)) {
      forEach(
          folder,
          Output.CALIBRATION,
          record -> {
            if (record.path("sensor").isNull()) {
              lines.add(Text.printable(record.path("description").asText()));
            }
          });
    }
    if (used > 0
        && config.variables().size() > 1
        && counts.getOrDefault(Output.COVARIANCE, 1L) == 0) {
      lines.add(
          "Warning: no sample has every variable, so the covariances are empty. List only variables"
              + " that the same sensors measure, or use a longer window.");
    }
    return lines;
  }

  private static void forEach(Path folder, Output output, Consumer<JsonNode> action) {
    Path file = folder.resolve(output + ".jsonl");
    try (Stream<String> lines = Files.lines(file)) {
      lines.forEach(line -> action.accept(Codec.parse(line.getBytes(UTF_8))));
    } catch (IOException e) {
      throw new RunException("cannot read " + file, e);
    }
  }

  /** What was carried over a gap, and what was left empty. */
  private void addGaps(List<String> lines) {
    if (unheard.count > 0) {
      lines.add(
          String.format(
              Locale.ROOT,
              "%,d of %,d fits had no readings (%s), and were carried forward from earlier"
                  + " windows.",
              unheard.count,
              fits,
              String.join(", ", unheard.variables)));
    }
    int longest = config.longestEmptyRun();
    List<Long> beforeGaps =
        windows.stream().filter(window -> longest > 0 && emptyAfter(window) > longest).toList();
    if (!beforeGaps.isEmpty()) {
      lines.add(
          String.format(
              Locale.ROOT,
              "%,d windows without any reading were left empty, in %,d %s from %s on. Only a run of"
                  + " up to %,d such windows is filled.",
              beforeGaps.stream().mapToLong(this::emptyAfter).sum(),
              beforeGaps.size(),
              beforeGaps.size() == 1 ? "run" : "runs",
              config.windows().start(beforeGaps.get(0) + 1),
              longest));
    }
    unfilled.tell(
        lines,
        "%,d missing values of %s were left empty, since their windows have no map to fill"
            + " them from.");
  }

  private void addBackgrounds(List<String> lines) {
    unbacked.tell(lines, "%,d maps of %s had no background, and are from the sensors alone.");
    astray.tell(
        lines,
        "Warning: in %,d windows the background of %s was far from the scale that it had"
            + " before, and was set aside. Check its files' units.");
    partlyBacked.tell(
        lines,
        "In %,d maps of %s the background lacked some places, which are mapped from the"
            + " sensors alone.");
  }

  private long emptyAfter(long window) {
    Long next = windows.higher(window);
    return next == null ? 0 : next - window - 1;
  }

  private void add(JsonNode fit) {
    fits++;
    String status = fit.path("status").asText();
    if (fit.path("windowStart").isTextual()) {
      windows.add(
          config.windows().last(Instant.parse(fit.path("windowStart").asText()).toEpochMilli()));
    }
    if (fit.path("unfilled").asLong() > 0) {
      unfilled.add(fit, fit.path("unfilled").asLong());
    }
    switch (fit.path("background").asText()) {
      case "missing" -> unbacked.add(fit, 1);
      case "implausible" -> astray.add(fit, 1);
      case "partial" -> partlyBacked.add(fit, 1);
      default -> {}
    }
    if (status.equals("no-readings")) {
      unheard.add(fit, 1);
    } else if (!status.equals("ok")) {
      byStatus.computeIfAbsent(status, unused -> new Trouble()).add(fit, 1);
    }
    if (fit.path("unusable").asLong() > 0) {
      unusable.add(fit, fit.path("unusable").asLong());
    }
    if (fit.path("excluded").asLong() > 0) {
      excluded.add(fit, fit.path("excluded").asLong());
    }
  }

  private List<String> lines() {
    List<String> lines = new ArrayList<>();
    long bad = byStatus.values().stream().mapToLong(trouble -> trouble.count).sum();
    if (bad > 0) {
      lines.add(String.format(Locale.ROOT, "%,d of %,d fits were not ok:", bad, fits));
    }
    byStatus.forEach(
        (status, trouble) ->
            lines.add(
                String.format(
                    Locale.ROOT,
                    "  %,d %s (%s). %s",
                    trouble.count,
                    status,
                    String.join(", ", trouble.variables),
                    trouble.advice)));
    addGaps(lines);
    addBackgrounds(lines);
    unusable.tell(
        lines,
        "%,d samples of %s were left out of the maps: they lack a covariate, or their"
            + " transform cannot take them. A logarithm takes zeros only with field.model:"
            + " learn.");
    excluded.tell(
        lines,
        "%,d samples of %s looked faulty, and were left out of the maps. An event that only"
            + " one sensor saw, such as a shower, looks the same; field.exclude-flagged:"
            + " false keeps them.");
    return lines;
  }
}
