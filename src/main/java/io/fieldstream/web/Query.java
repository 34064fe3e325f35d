package io.fieldstream.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.fieldstream.config.Config;
import io.fieldstream.input.table.Text;
import io.fieldstream.output.results.WindowLabel;
import io.fieldstream.window.Windows;
import java.net.URLDecoder;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A request's parameters. One that is malformed gives a {@link Refusal} that says why. */
record Query(Map<String, String> values) {
  private static final long FURTHEST_SECONDS = 200_000_000_000L;

  private static final List<String> KNOWN =
      List.of(
          "area",
          "covariates",
          "format",
          "from",
          "layout",
          "lead",
          "limit",
          "point",
          "position",
          "reason",
          "sensor",
          "sign-in",
          "since",
          "size",
          "slice",
          "time",
          "to",
          "token",
          "variable",
          "window");

  static Query parse(@Nullable String raw) {
    return new Query(
        Pattern.compile("&")
            .splitAsStream(raw == null ? "" : raw)
            .map(pair -> pair.split("=", 2))
            .filter(pair -> pair.length == 2)
            .collect(
                Collectors.toMap(
                    pair -> URLDecoder.decode(pair[0], UTF_8),
                    pair -> URLDecoder.decode(pair[1], UTF_8),
                    (first, second) -> first)));
  }

  Optional<String> get(String name) {
    return Optional.ofNullable(values.get(name));
  }

  /** Refuses a parameter that no route takes. One that starts with _ serves to defeat a cache. */
  void refuseUnknown(List<String> alsoKnown) {
    List<String> known = Stream.concat(KNOWN.stream(), alsoKnown.stream()).toList();
    for (String name : values.keySet()) {
      if (!known.contains(name) && !name.startsWith("_")) {
        throw new Refusal(
            400,
            "there is no parameter "
                + Text.quote(name)
                + "; did you mean "
                + Text.quote(Text.nearest(name, known).orElseThrow())
                + "?");
      }
    }
  }

  /** A time in milliseconds. A date alone stands for its start in a zone. */
  Optional<Long> time(String name, ZoneId zone) {
    return get(name)
        .map(
            text -> {
              try {
                return millis(LocalDate.parse(text).atStartOfDay(zone).toInstant());
              } catch (DateTimeException e) {
                return millis(instant(name, text));
              }
            });
  }

  String require(String name) {
    return get(name).orElseThrow(() -> new Refusal(400, "give a " + name));
  }

  long whole(String name, long usual) {
    String text = get(name).orElse(Long.toString(usual));
    if (!text.matches("\\d{1,18}")) {
      throw new Refusal(400, name + " must be a whole number");
    }
    return Long.parseLong(text);
  }

  int limit(int usual) {
    return (int) Math.min(Integer.MAX_VALUE, whole("limit", usual));
  }

  /** How many windows ahead: 0, or one of the config's leads. */
  int lead(Config config) {
    long lead = whole("lead", 0);
    List<Integer> leads = config.following().leads();
    if (lead != 0 && leads.stream().noneMatch(known -> known == lead)) {
      throw new Refusal(
          400,
          leads.isEmpty()
              ? "lead needs field.forecast in the config"
              : "lead counts windows, and must be 0 or one of " + leads);
    }
    return (int) lead;
  }

  double[] numbers(String name, int count) {
    double[] numbers =
        Arrays.stream(get(name).orElse("").split(",", -1))
            .mapToDouble(text -> Text.number(text.strip(), false))
            .toArray();
    if (numbers.length != count || !Arrays.stream(numbers).allMatch(Double::isFinite)) {
      throw new Refusal(
          400,
          name + " must be " + (count == 1 ? "a number" : count + " numbers, with commas between"));
    }
    return numbers;
  }

  /** What the wanted records' keys go on with after their window. */
  String prefix() {
    return Stream.of("variable", "sensor")
        .flatMap(name -> get(name).stream())
        .map(WindowLabel::escape)
        .collect(Collectors.joining("/"));
  }

  /** The starts of the wanted windows that have an output, in order. */
  List<String> windows(String output, Subscription subscription) {
    String which = which(subscription.config.windows());
    if (which.equals("every")) {
      subscription.awaitIndex();
      return span(output, subscription, Integer.MAX_VALUE);
    }
    String from = which.equals("latest") ? WindowIndex.ALL : start("window", which);
    String to = which.equals("latest") ? subscription.index.present(output) : from;
    if (subscription.index.starts(output, from, to, 1).isEmpty()) {
      subscription.awaitIndex();
    }
    return subscription.index.starts(output, from, to, 1);
  }

  /**
   * Unless a window is asked for, a {@code time} names one, and {@code from} or {@code to} many.
   */
  private String which(Windows windows) {
    return get("window")
        .or(
            () ->
                get("time")
                    .map(text -> windows.start(windows.last(millis(instant("time", text)))))
                    .map(Instant::toString))
        .orElse(get("from").or(() -> get("to")).isPresent() ? "every" : "latest");
  }

  /** Those from {@code from} to {@code to}; of too many, the last. */
  List<String> span(String output, Subscription subscription, int usualLimit) {
    return subscription.index.starts(
        output,
        start("from", get("from").orElse(WindowIndex.ALL)),
        start("to", get("to").orElse(Instant.MAX.toString())),
        limit(usualLimit));
  }

  /** The same, for a route that takes no more than one. */
  Optional<String> window(String output, Subscription subscription) {
    if (which(subscription.config.windows()).equals("every")) {
      throw new Refusal(400, "this takes one window at most");
    }
    return windows(output, subscription).stream().findFirst();
  }

  private static long millis(Instant time) {
    if (Math.abs(time.getEpochSecond()) > FURTHEST_SECONDS) {
      throw new Refusal(400, "time is out of range");
    }
    return time.toEpochMilli();
  }

  private static String start(String name, String text) {
    return text.equals(WindowIndex.ALL) ? text : instant(name, text).toString();
  }

  private static Instant instant(String name, String text) {
    try {
      // Fewer digits would be a year or seconds, which must not pass for a time in 1970.
      return text.matches("0|-?\\d{11,15}")
          ? Instant.ofEpochMilli(Long.parseLong(text))
          : Instant.parse(text);
    } catch (DateTimeException e) {
      throw new Refusal(
          400,
          name
              + (name.equals("window") ? " must be latest, every, or" : " must be")
              + " a time such as 2024-03-10T00:00:00Z, or milliseconds since 1970");
    }
  }
}
