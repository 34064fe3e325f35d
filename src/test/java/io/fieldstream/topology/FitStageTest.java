package io.fieldstream.topology;

import static org.assertj.core.api.Assertions.assertThat;

import io.fieldstream.Configs;
import io.fieldstream.avro.ReadingBatch;
import io.fieldstream.config.Config;
import io.fieldstream.input.simulation.Network;
import io.fieldstream.runtime.Jvm;
import io.fieldstream.step.ModelChoice;
import io.fieldstream.step.task.Model;
import io.fieldstream.topology.stage.Wiring;
import io.fieldstream.wire.Output;
import io.fieldstream.wire.Topics;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Failures, slices and order in the stages that fit. */
class FitStageTest {
  private static final String YAML =
      Configs.HOURLY + "basis: {levels: 1}\nfield: {grid: [8, 8], residuals: true}\n";
  private static final Instant NOW = Instant.parse("2026-01-01T00:00:00Z");

  @Test
  void aFitThatRunsOutOfHeapGetsAStatusItsGridIsWithdrawnAndTheStreamGoesOn() throws IOException {
    Config config = Configs.parse(YAML);
    Model model =
        Models.hooked(
            config,
            (occasion, task) -> {
              if (task.layer().equals("a")
                  && occasion.label().isFinal()
                  && Configs.START.equals(occasion.label().start())) {
                throw new OutOfMemoryError();
              }
            });
    List<List<String>> hours = Configs.hours(20, 2, Network.Faults.NONE);
    try (Driver driver = new Driver(config, true, NOW, model, Wiring.USUAL_SLICE)) {
      hours.get(0).forEach(driver::send);
      driver.passUntil(() -> driver.values(Output.GRID).size() == 2);
      hours.get(1).forEach(driver::send);
      driver.end();
      assertThat(driver.finals(Output.FITS))
          .hasSize(4)
          .filteredOn(fit -> fit.path("status").asText().equals("failed"))
          .singleElement()
          .matches(
              fit ->
                  fit.path("variable").asText().equals("a")
                      && fit.path("failure").asText().contains("-Xmx"));
      assertThat(Driver.compacted(driver.records(Output.GRID)))
          .hasSize(3)
          .doesNotContainKey("2024-03-10T00:00:00Z/a/0");
      assertThat(Driver.compacted(driver.records(Output.RESIDUALS))).hasSize(60);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"fixed", "learn"})
  void rowsWithoutASensorAreNotRemembered(String model) throws IOException {
    String yaml =
        YAML.replace("sensor: id, ", "").replace("field: {", "field: {model: " + model + ", ")
            + "alerts: {}\n";
    try (Driver driver = Driver.live(yaml)) {
      Configs.hours(30, 6, Network.Faults.NONE).forEach(hour -> hour.forEach(driver::send));
      driver.end();
      assertThat(driver.finals(Output.RESIDUALS)).hasSize(2 * 30 * 6);
      assertThat(driver.storedKeys(Topics.FIT, 'm')).isLessThan(10);
    }
  }

  @Test
  void variablesAreFittedSideBySide() throws IOException {
    Config config = Configs.parse(YAML);
    CountDownLatch both = new CountDownLatch(2);
    Model model =
        Models.hooked(
            config,
            (occasion, task) -> {
              both.countDown();
              Jvm.await("the other variable's fit", () -> both.getCount() == 0);
            });
    try (Driver driver = new Driver(config, false, NOW, model, Wiring.USUAL_SLICE)) {
      Configs.hours(20, 1, Network.Faults.NONE).get(0).forEach(driver::send);
      driver.end();
      assertThat(driver.finals(Output.FITS))
          .hasSize(2)
          .noneMatch(fit -> fit.path("status").asText().equals("failed"));
    }
  }

  @Test
  void withNoTimeToSpareEveryStageStillGetsThroughItsWorkInSlices() throws IOException {
    String yaml =
        Configs.EVERYTHING.replace("grace: 5m", "advance: 30m")
            + "locations: {sensor: id, position: [x, y]}\n";
    Config config = Configs.parse(yaml);
    List<String> messages =
        Configs.hours(12, 2, Network.Faults.NONE).stream().flatMap(List::stream).toList();
    try (Driver driver = new Driver(config, false, NOW, ModelChoice.of(config), Duration.ZERO)) {
      messages.forEach(driver::send);
      IntStream.range(0, 5)
          .forEach(
              i -> driver.send("{\"id\":\"lost\",\"a\":1,\"time\":" + (1_710_028_800 + i) + "}"));
      driver.endInput();
      Set<Integer> rejected = new TreeSet<>(Set.of(driver.values(Output.REJECTED).size()));
      Set<Integer> residuals = new TreeSet<>();
      while (!driver.hasEnded()) {
        driver.tick();
        rejected.add(driver.values(Output.REJECTED).size());
        residuals.add(driver.values(Output.RESIDUALS).size());
      }
      assertThat(rejected).containsExactly(0, 1, 2, 3, 4, 5);
      assertThat(residuals).hasSizeGreaterThan(40);
      Driver.finalsOf(yaml, messages.stream())
          .forEach(
              (output, expected) ->
                  Driver.assertLastRevisions(output, driver.records(output), expected));
    }
  }

  @Test
  void aLargeWindowsSamplesReachTheModelInOneOrderWhateverTheirArrival() throws IOException {
    Config config =
        Configs.parse(
            Configs.HOURLY.replaceFirst("covariance.*\n", "")
                + "basis: {levels: 1}\nfield: {grid: none}");
    Set<Integer> inputs = ConcurrentHashMap.newKeySet();
    Model model =
        Models.hooked(
            config,
            (occasion, task) -> {
              inputs.add(Arrays.hashCode(task.content()));
              throw new IllegalStateException("the fit itself is not needed");
            });
    for (int seed = 0; seed < 2; seed++) {
      List<Integer> order = new ArrayList<>(IntStream.range(0, 60_000).boxed().toList());
      Collections.shuffle(order, new Random(seed));
      try (Driver driver = new Driver(config, false, NOW, model, Wiring.USUAL_SLICE)) {
        driver.send(
            new ReadingBatch(
                List.of("a"),
                order.stream().map(i -> (i % 7 == 0 ? "é" : "s") + i).toList(),
                Collections.nCopies(order.size(), 0L),
                Collections.nCopies(2 * order.size(), 1.0),
                order.stream().map(Integer::doubleValue).toList(),
                List.of(),
                List.of()));
        driver.end();
      }
    }
    assertThat(inputs).as("one input for each variable").hasSize(2);
  }
}
