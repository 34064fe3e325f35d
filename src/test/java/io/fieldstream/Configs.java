package io.fieldstream;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import io.fieldstream.config.Config;
import io.fieldstream.input.simulation.Network;
import io.fieldstream.window.Reading;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** Small configs for tests. */
public final class Configs {
  /** Two variables on a square of side 10, in hourly windows. */
  public static final String HOURLY =
      """
      name: test
      variables: [a, b]
      input: {sensor: id, time: time, position: [x, y]}
      window: {size: 1h, grace: 5m}
      space: {geometry: rectangle, bounds: [[0, 10], [0, 10]], tile: 2}
      covariance: {kernels: [{ring: [0, 2]}, {ring: [2, 4]}]}
      """;

  /** The same with every output on. */
  public static final String EVERYTHING =
      HOURLY.replace("covariance: {", "covariance: {per-tile: true, ")
          + """
          basis: {levels: 2, nodes: 4, buffer: 2, emit: true}
          sources: {test: true, values: true, maps: 1}
          field: {grid: [8, 8], residuals: true}
          alerts: {}
          """;

  /** Those outputs that do not depend on earlier windows. */
  public static final String WITHOUT_MEMORY =
      EVERYTHING
          .replace("alerts: {}\n", "")
          .replace(", maps: 1", "")
          .replace("field: {", "field: {lambda: 0.1, ");

  public static final Instant START = Instant.parse("2024-03-10T00:00:00Z");

  private Configs() {}

  public static Config parse(String yaml) {
    return Config.parse(yaml, Path.of("test.yaml"));
  }

  /** A JSON reading, some minutes after {@link #START}. */
  public static String reading(
      String sensor, long minutes, double x, double y, double a, double b) {
    return readingAt(sensor, START.plusSeconds(60 * minutes), x, y, a, b);
  }

  public static String readingAt(
      String sensor, Instant time, double x, double y, double a, double b) {
    return JsonNodeFactory.instance
        .objectNode()
        .put("id", sensor)
        .put("time", time.toString())
        .put("x", x)
        .put("y", y)
        .put("a", a)
        .put("b", b)
        .toString();
  }

  /** A simulated network's readings as JSON, a list for each hour from {@link #START}. */
  public static List<List<String>> hours(int sensors, int hours, Network.Faults faults) {
    Network network = new Network(parse(HOURLY), sensors, 0.5, faults, 1);
    return IntStream.range(0, hours)
        .mapToObj(
            hour -> {
              List<String> messages = new ArrayList<>();
              network.step(
                  hour,
                  0,
                  simulated -> {
                    Reading reading = simulated.reading();
                    messages.add(
                        reading(
                            reading.sensor(),
                            60L * hour + 10,
                            reading.position()[0],
                            reading.position()[1],
                            reading.values()[0],
                            reading.values()[1]));
                  });
              return messages;
            })
        .toList();
  }
}
