package io.fieldstream.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.fieldstream.Configs;
import io.fieldstream.input.feed.Outcome;
import io.fieldstream.runtime.publish.FileFeed;
import io.fieldstream.window.Windows;
import java.io.File;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class ConfigTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          grace:           | grase:                          | test.yaml:4: window.grase: unknown key; did you mean 'grace'?
          grace: 5m        | advance: 1s                     | over 1000 windows
          size: 1h         | size: 60                        | not a length of time
          "time: time, "   | ""                              | without input.time, the window must be all
          [x, y]           | [x]                             | the rectangle needs 2 names
          [a, b]           | [a, a]                          | different names
          tile: 2          | distance: manhattan             | not one of euclidean, chordal, great-circle
          rectangle        | ring                            | must span 360
          [2, 4]           | [1, 4]                          | rings that do not overlap
          nodes: 4         | nodes: 4, a-weight: 4           | basis: a-weight must be above 4
          nodes: 4         | nodes: 3000                     | Use fewer levels or nodes
          residuals: true  | covariates: [height]            | Set field.grid-covariates
          residuals: true  | points: nowhere.csv             | nowhere.csv: no such file
          alerts: {}       | output: {registry: 'http://u:secret@h'} | FIELDSTREAM_REGISTRY_USER
          alerts: {}       | alerts: {                       | not valid YAML
          """)
  void errorsNameTheirPlaceAndCause(String old, String replacement, String message) {
    assertThatThrownBy(() -> Configs.parse(Configs.EVERYTHING.replace(old, replacement)))
        .isInstanceOf(ConfigException.class)
        .hasMessageContaining(message)
        .hasMessageNotContaining("secret");
  }

  @Test
  void harmlessChangesKeepTheIdentity() {
    String changed =
        Configs.EVERYTHING
            .replace("grace: 5m", "grace: 1h")
            .replace("[8, 8]", "[9, 9]")
            .replace("alerts: {}", "output: {format: json}");
    assertThat(Configs.parse(changed).identity())
        .isEqualTo(Configs.parse(Configs.EVERYTHING).identity());
  }

  @Test
  void calendarWindowsFollowTheZone() {
    long time = Instant.parse("2024-03-31T21:30:00Z").toEpochMilli();
    Windows days =
        Configs.parse(Configs.HOURLY.replace("size: 1h", "size: 1d, zone: Europe/Berlin"))
            .windows();
    assertThat(Duration.between(days.start(days.last(time)), days.end(days.last(time))))
        .isEqualTo(Duration.ofHours(23));
    Windows quarters =
        Configs.parse(Configs.HOURLY.replace("size: 1h", "size: 3mo, advance: 1mo")).windows();
    assertThat(
            LongStream.rangeClosed(quarters.first(-1), quarters.last(-1))
                .mapToObj(window -> quarters.start(window).toString().substring(0, 7)))
        .containsExactly("1969-10", "1969-11", "1969-12");
  }

  static Stream<String> shipped() {
    return Arrays.stream(new File("config").list())
        .filter(name -> name.endsWith(".yaml"))
        .map(name -> name.replace(".yaml", ""));
  }

  /** Each sample is made up, in the shape that its network documents. */
  @ParameterizedTest
  @MethodSource("shipped")
  void eachShippedConfigReadsItsFeed(String name) {
    Config config = Config.read(Path.of("config", name + ".yaml"));
    Path stations = Path.of("src/test/resources/feeds", name + "-stations.txt");
    List<Outcome> outcomes = new ArrayList<>();
    new FileFeed(
            config,
            config.locations().isPresent() ? List.of(stations) : List.of(),
            List.of(stations.resolveSibling(name.replace("cluster", "city-air") + ".txt")))
        .read((outcome, source) -> outcomes.add(outcome));
    assertThat(outcomes)
        .noneMatch(Outcome.Rejected.class::isInstance)
        .anyMatch(Outcome.Used.class::isInstance);
  }
}
