package io.fieldstream.output.export;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import de.siegmar.fastcsv.writer.CsvWriter;
import io.fieldstream.config.Config;
import io.fieldstream.kriging.Quantity;
import io.fieldstream.question.period.Periods;
import io.fieldstream.question.period.Size;
import io.fieldstream.wire.Output;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.math.MathContext;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Periods as tables for people: a row for each area, point and sensor, as a page that prints and as
 * CSV. Records of the same period, size and variable must follow each other.
 */
public final class PeriodReport {
  public static final String PAGE = "period-report.html";
  public static final String TABLE = "period-report.csv";

  private static final Size WEEK = Size.parse("1w");
  private static final List<String> KINDS = List.of("area", "point", "sensor");

  private final Config config;
  private final Periods periods;

  public PeriodReport(Config config) {
    this.config = config;
    periods = config.questions().periods().orElseThrow();
  }

  /**
   * Whether a replay's page has a size: the longest, and any of a week or more. Its table has every
   * size for areas.
   */
  public static boolean isReported(Periods periods, String size) {
    Size own = Size.parse(size);
    return own.compareTo(WEEK) >= 0 || own.equals(periods.sizes().get(periods.sizes().size() - 1));
  }

  private static String kind(JsonNode record) {
    return KINDS.stream().filter(record::hasNonNull).findFirst().orElseThrow();
  }

  /** A row for each record and threshold. The stream is left open. */
  public void writeCsv(Consumer<Consumer<JsonNode>> records, OutputStream out) throws IOException {
    List<String> own =
        List.of(
            "mean",
            "lower",
            "upper",
            "standardError",
            "measured",
            "covered",
            "complete",
            "running",
            "supported",
            "population",
            "counted");
    List<String> each = List.of("threshold", "chance", "count", "expectedCount", "share", "people");
    CsvWriter writer = CsvWriter.builder().build(new OutputStreamWriter(out, UTF_8));
    writer.writeRecord(
        Stream.of(List.of("period", "size", "zone", "variable", "unit", "kind", "name"), own, each)
            .flatMap(List::stream)
            .toList());
    records.accept(
        record -> {
          String variable = record.path("variable").asText();
          for (int j = 0; j < Math.max(1, record.path("above").size()); j++) {
            JsonNode above = record.path("above").path(j);
            writer.writeRecord(
                Stream.of(
                        Stream.of(
                                record.path("period").asText(),
                                record.path("size").asText(),
                                zone(),
                                variable,
                                quantity(variable).unit(),
                                kind(record),
                                record.path(kind(record)).asText())
                            .map(Csv::guarded),
                        own.stream().map(name -> record.path(name).asText("")),
                        each.stream().map(name -> above.path(name).asText("")))
                    .flatMap(cells -> cells)
                    .toList());
          }
        });
    writer.flush();
  }

  private String zone() {
    return Page.zone(config);
  }

  private Quantity quantity(String variable) {
    int v = config.variables().indexOf(variable);
    return v < 0 ? Quantity.PLAIN : config.quantities().get(v);
  }

  /**
   * The page. The stream is left open.
   *
   * @param style the element that brings its style
   * @param csv the address of the same table
   */
  public void writePage(
      Consumer<Consumer<JsonNode>> records, String style, String csv, OutputStream out)
      throws IOException {
    PrintWriter page = new PrintWriter(new OutputStreamWriter(out, UTF_8));
    page.print(
        "<!doctype html>\n"
            + "<html lang=\"en\"><head><meta charset=\"utf-8\"><meta name=\"viewport\""
            + " content=\"width=device-width, initial-scale=1\"><link rel=\"icon\""
            + " href=\"data:,\"><title>"
            + config.name()
            + ": periods</title>"
            + style
            + "</head><body class=\"report\"><main><h1>"
            + config.name()
            + "</h1><p>Periods follow the calendar of "
            + escape(zone())
            + ". Gaps count with their filled values. A period is complete when "
            + percent(periods.complete())
            + " of it was measured. <a class=\"screen\" download href=\""
            + escape(csv)
            + "\">Download as CSV</a></p>\n");
    List<JsonNode> group = new ArrayList<>();
    records.accept(
        record -> {
          if (!group.isEmpty()
              && !Stream.of("period", "size", "variable")
                  .allMatch(name -> record.path(name).equals(group.get(0).path(name)))) {
            table(group, page);
            group.clear();
          }
          group.add(record);
        });
    if (group.isEmpty()) {
      page.print("<p>There are no results for this period.</p>");
    } else {
      table(group, page);
    }
    page.print("</main></body></html>\n");
    if (page.checkError()) {
      throw new IOException("the report could not be written");
    }
  }

  private void table(List<JsonNode> records, PrintWriter page) {
    JsonNode first = records.get(0);
    Quantity quantity = quantity(first.path("variable").asText());
    String shortest = periods.sizes().get(0).toString();
    boolean counts = first.hasNonNull("counted");
    boolean peopled = records.stream().anyMatch(record -> record.hasNonNull("population"));
    String parts = shortest.equals("1d") ? "Days" : "Periods of " + shortest;
    List<String> heads =
        new ArrayList<>(
            List.of(
                "Name",
                "Kind",
                quantity.summed() ? "Total" : "Mean",
                "95% interval",
                "Measured",
                "Remarks"));
    for (JsonNode above : first.path("above")) {
      String limit =
          " over "
              + BigDecimal.valueOf(above.path("threshold").asDouble())
                  .stripTrailingZeros()
                  .toPlainString();
      heads.add(counts ? parts + limit : "Chance" + limit);
      if (peopled) {
        heads.add("People where the " + (quantity.summed() ? "total" : "mean") + " is" + limit);
      }
    }
    String title =
        first.path("period").asText()
            + " ("
            + first.path("size").asText()
            + "): "
            + first.path("variable").asText()
            + (quantity.unit().isEmpty() ? "" : " in " + quantity.unit())
            + (first.path("running").asBoolean() ? ", still running" : "");
    page.print(
        "<section><h2>"
            + escape(title)
            + "</h2><div class=\"scroll\" tabindex=\"0\"><table><thead>"
            + row("th", heads)
            + "</thead><tbody>\n");
    for (JsonNode record :
        records.stream()
            .sorted(Comparator.comparingInt(one -> KINDS.indexOf(kind(one))))
            .toList()) {
      List<String> cells =
          new ArrayList<>(
              List.of(
                  record.path(kind(record)).asText(),
                  kind(record),
                  number(record.path("mean")),
                  record.path("standardError").asDouble() == 0
                      ? ""
                      : number(record.path("lower")) + " to " + number(record.path("upper")),
                  percent(record.path("measured").asDouble()),
                  remarks(record)));
      for (JsonNode above : record.path("above")) {
        cells.add(
            counts
                ? above.path("count").asInt() + " of " + record.path("counted").asInt()
                : percent(above.path("chance").asDouble()));
        if (peopled) {
          cells.add(
              above.hasNonNull("people")
                  ? String.format(
                      Locale.ROOT,
                      "%,.0f of %,.0f",
                      above.path("people").asDouble(),
                      record.path("population").asDouble())
                  : "");
        }
      }
      page.print(row("td", cells));
    }
    page.print("</tbody></table></div></section>\n");
  }

  private static String remarks(JsonNode record) {
    return Stream.of(
            record.path("complete").asBoolean() ? "" : "incomplete",
            record.path("supported").asDouble() < 0.5 ? "far from any sensor" : "")
        .filter(remark -> !remark.isEmpty())
        .collect(Collectors.joining(", "));
  }

  private static String row(String tag, List<String> cells) {
    return cells.stream()
        .map(cell -> "<" + tag + ">" + escape(cell) + "</" + tag + ">")
        .collect(Collectors.joining("", "<tr>", "</tr>\n"));
  }

  private static String number(JsonNode value) {
    double size = Math.abs(value.asDouble());
    return size >= 1
        ? String.format(Locale.ROOT, size >= 10 ? "%.1f" : "%.2f", value.asDouble())
        : new BigDecimal(value.asDouble()).round(new MathContext(3)).toString();
  }

  /** Rounded down, so that a share under a limit is not shown as reaching it. */
  private static String percent(double share) {
    return (int) (100 * share + 1e-6) + "%";
  }

  private static String escape(String text) {
    return text.replace("&", "&amp;")
        .replace("<", "&lt;")
        .replace(">", "&gt;")
        .replace("\"", "&quot;");
  }

  /** Writes a replay's page and table, and returns them. */
  public List<Path> write(ResultFolder results, UsedFolder used) throws IOException {
    Function<Predicate<JsonNode>, Consumer<Consumer<JsonNode>>> records =
        wanted ->
            action -> {
              try {
                results.forEach(
                    Output.PERIODS,
                    record -> {
                      if (wanted.test(record)) {
                        action.accept(record);
                      }
                    });
              } catch (IOException e) {
                throw new UncheckedIOException(e);
              }
            };
    Predicate<JsonNode> shown = record -> isReported(periods, record.path("size").asText());
    Path page = used.claim(PAGE);
    Path table = used.claim(TABLE);
    try (OutputStream html = new BufferedOutputStream(Files.newOutputStream(page));
        OutputStream csv = new BufferedOutputStream(Files.newOutputStream(table))) {
      writePage(
          records.apply(shown),
          "<style>" + Page.file("places.css").orElseThrow() + "</style>",
          String.valueOf(table.getFileName()),
          html);
      writeCsv(records.apply(shown.or(record -> record.hasNonNull("area"))), csv);
    }
    return List.of(page, table);
  }
}
