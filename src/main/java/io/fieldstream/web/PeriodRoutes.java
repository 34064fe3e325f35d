package io.fieldstream.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import io.fieldstream.config.Config;
import io.fieldstream.output.export.PeriodReport;
import io.fieldstream.output.results.WindowLabel;
import io.fieldstream.question.period.Periods;
import io.fieldstream.question.period.Size;
import java.net.URLEncoder;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.LongFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The routes for periods: their records, and the report on one. */
final class PeriodRoutes {
  /** A request holds its records at once. */
  private static final int MOST_RECORDS = 200_000;

  private final Subscription subscription;
  private final Config config;

  PeriodRoutes(Subscription subscription) {
    this.subscription = subscription;
    config = subscription.config;
  }

  private Periods periods() {
    return config
        .questions()
        .periods()
        .orElseThrow(() -> new Refusal(404, "that needs the section periods in the config"));
  }

  /** The records of one size: in the latest period, the one at a time, or those in a span. */
  List<JsonNode> find(Query query) {
    Periods periods = periods();
    Size size =
        periods.sizes().stream()
            .filter(one -> query.get("size").stream().allMatch(one.toString()::equals))
            .findFirst()
            .orElseThrow(() -> new Refusal(400, "size must be one of " + periods.sizes()));
    if (!query.get("variable").stream().allMatch(config.variables()::contains)) {
      throw new Refusal(404, "the variables are " + String.join(", ", config.variables()));
    }
    subscription.awaitIndex();
    List<String> all =
        subscription.periodIndex.starts(
            "periods", WindowIndex.ALL, Instant.MAX.toString(), Integer.MAX_VALUE);
    LongFunction<Instant> startAt =
        time -> size.start(size.numberAt(time, periods.zone()), periods.zone());
    String window = query.get("window").orElse("");
    Optional<Instant> one =
        (window.matches("|latest|every")
                ? query.time("time", periods.zone())
                : query.time("window", periods.zone()))
            .map(startAt::apply);
    Instant from =
        one.or(() -> query.time("from", periods.zone()).map(startAt::apply)).orElse(Instant.MIN);
    Instant to =
        one.or(() -> query.time("to", periods.zone()).map(Instant::ofEpochMilli))
            .orElse(Instant.MAX);
    boolean many =
        window.equals("every") || query.get("from").or(() -> query.get("to")).isPresent();
    List<Instant> starts =
        all.stream()
            .map(Instant::parse)
            .filter(
                start ->
                    !start.isBefore(from)
                        && !start.isAfter(to)
                        && startAt.apply(start.toEpochMilli()).equals(start))
            .toList();
    String place =
        Stream.of("area", "point", "sensor")
            .flatMap(
                kind ->
                    query
                        .get(kind)
                        .map(name -> "/" + kind + "/" + WindowLabel.escape(name))
                        .stream())
            .collect(Collectors.joining());
    List<JsonNode> found = new ArrayList<>();
    for (Instant start :
        starts.subList(
            Math.max(0, starts.size() - query.limit(many ? Integer.MAX_VALUE : 1)),
            starts.size())) {
      for (String variable : query.get("variable").map(List::of).orElse(config.variables())) {
        subscription
            .periodHistory
            .find("periods", start.toString(), WindowLabel.escape(variable) + "/" + size + place)
            .forEach(record -> found.add(subscription.json(record)));
      }
      if (found.size() > MOST_RECORDS) {
        throw new Refusal(
            400, "that is over " + MOST_RECORDS + " records; ask for one place, or a shorter time");
      }
    }
    return found;
  }

  Reply report(Query query) {
    List<JsonNode> records = find(query);
    PeriodReport report = new PeriodReport(config);
    String csv =
        query.values().entrySet().stream()
            .filter(entry -> !entry.getKey().matches("format|token"))
            .map(entry -> entry.getKey() + "=" + URLEncoder.encode(entry.getValue(), UTF_8) + "&")
            .collect(Collectors.joining("", "period-report?", "format=csv"));
    return switch (query.get("format").orElse("html")) {
      case "html" ->
          new Reply(
              200,
              "text/html; charset=utf-8",
              out ->
                  report.writePage(
                      records::forEach,
                      "<link rel=\"stylesheet\" href=\"../places.css\">",
                      csv,
                      out));
      case "csv" ->
          Reply.csv(out -> report.writeCsv(records::forEach, out))
              .asFile(config.name() + "-" + PeriodReport.TABLE);
      default -> throw new Refusal(400, "format must be html or csv");
    };
  }
}
