package io.fieldstream.web;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.fieldstream.config.Config;
import io.fieldstream.note.Notes;
import io.fieldstream.runtime.broker.Cluster;
import io.fieldstream.runtime.topics.TopicSetup;
import io.fieldstream.wire.Codec;
import io.fieldstream.wire.Output;
import io.fieldstream.wire.Topics;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.stream.Stream;

/**
 * What is known of an application from its output topics: its windows, their records and its
 * health.
 */
public final class Subscription implements AutoCloseable {
  private static final Set<String> SUMMARIES = Set.of("covariance", "fits", "sources");
  private static final Set<String> OF_HEALTH =
      Set.of(
          "status",
          "rejected",
          "incidents",
          "alerts",
          "scores",
          "calibration",
          Topics.ACKNOWLEDGEMENTS,
          Topics.NOTES,
          Topics.BACKGROUND_FILES);
  final Config config;
  final Cluster cluster;
  final Codec codec;
  final WindowIndex index = new WindowIndex(Runtime.getRuntime().maxMemory() / 12);
  final History history;

  /** Periods have an index of their own, since they are no windows and are kept for good. */
  final WindowIndex periodIndex = new WindowIndex(Runtime.getRuntime().maxMemory() / 24);

  final History periodHistory;
  final Health health;
  final Grids grids;
  final NoteLog notes;
  final BackgroundLog backgrounds;
  final Visits visits;
  final RejectedRows rejected;

  /** The latest of each score, by its key. */
  final Map<String, JsonNode> scores = new ConcurrentSkipListMap<>();

  /** The same for the records of calibration. */
  final Map<String, JsonNode> calibration = new ConcurrentSkipListMap<>();

  /** By topic, what follows the application's name in it. */
  private final Map<String, String> outputs = new HashMap<>();

  private final Follower follower;
  private Instant expired = Instant.now();

  /**
   * Subscribes to those output topics that exist. Basis rows are left out: they are many, and no
   * view shows them.
   */
  public Subscription(Config config, Cluster cluster) {
    this.config = config;
    this.cluster = cluster;
    codec = Codec.of(config.output());
    health = new Health(config);
    grids = new Grids(this);
    notes = new NoteLog(config);
    backgrounds = new BackgroundLog(config);
    visits = new Visits(config, health, notes);
    rejected = new RejectedRows(this);
    history =
        new History(
            config.name(),
            cluster,
            index,
            Math.min(400_000_000, Runtime.getRuntime().maxMemory() / 8));
    periodHistory =
        new History(config.name(), cluster, periodIndex, Runtime.getRuntime().maxMemory() / 16);
    try (TopicSetup setup = new TopicSetup(cluster, config)) {
      setup.partitions(Output.STATUS.topic(config.name()));
      Stream.concat(
              Arrays.stream(Output.values())
                  .filter(output -> output != Output.BASIS)
                  .map(Output::toString),
              Stream.of(
                  Topics.FIT_INPUTS,
                  Topics.ACKNOWLEDGEMENTS,
                  Topics.NOTES,
                  Topics.BACKGROUND_FILES))
          .forEach(output -> outputs.put(config.name() + "." + output, output));
      outputs.keySet().retainAll(setup.existing());
    }
    follower = new Follower(cluster, outputs, new Listener());
  }

  List<String> outputNames() {
    return outputs.values().stream()
        .flatMap(name -> Output.named(name).stream())
        .sorted()
        .map(Output::toString)
        .toList();
  }

  boolean isIndexed() {
    return follower.hasReadAll(Duration.ZERO);
  }

  /** Waits until every window that the topics held at the start is known. */
  void awaitIndex() {
    if (!follower.hasReadAll(Duration.ofSeconds(30))) {
      throw new Refusal(503, "the older windows are still being indexed; try again soon");
    }
  }

  /**
   * Waits until some outputs are read, since an answer from a part of them would say that all is
   * well.
   */
  void await(String... names) {
    for (String name : names) {
      if (!follower.hasRead(name, Duration.ofSeconds(10))) {
        throw new Refusal(503, "the " + name + " are still being read after the start");
      }
    }
  }

  /** A config that was read without its model cannot tell, so then the topic does. */
  boolean takesNotes() {
    return outputs.containsValue(Topics.NOTES) && (config.field().isEmpty() || Notes.suit(config));
  }

  JsonNode json(byte[] record) {
    try {
      return Codec.parse(codec.toJson(record));
    } catch (Codec.MalformedException e) {
      throw new Refusal(502, "a record is not a Fieldstream result: " + e.getMessage());
    }
  }

  private final class Listener implements Follower.Listener {
    @Override
    public long recent(String output) {
      return switch (output) {
        case "grid", Topics.FIT_INPUTS -> 200;
        case "status" -> 1000;
        case Topics.NOTES, Topics.BACKGROUND_FILES -> Long.MAX_VALUE;
        default -> OF_HEALTH.contains(output) ? 300_000 : 20_000;
      };
    }

    @Override
    public boolean wantsOlder(String output) {
      return !OF_HEALTH.contains(output) || output.equals("rejected");
    }

    @Override
    public void take(String output, Follower.Entry entry, boolean older) {
      byte[] value = entry.value();
      if (output.equals(Topics.ACKNOWLEDGEMENTS)) {
        health.incidents.acknowledge(
            entry.key(), value == null ? null : json(value).path("time").asText());
      } else if (output.equals(Topics.NOTES)) {
        notes.take(entry);
      } else if (output.equals(Topics.BACKGROUND_FILES)) {
        backgrounds.take(entry);
      } else if (!OF_HEALTH.contains(output)) {
        (output.equals("periods") ? periodIndex : index).note(output, entry, older);
      }
      if (value == null) {
        return;
      }
      switch (output) {
        case "status" -> health.status(json(value));
        case "rejected" -> {
          ObjectNode row = (ObjectNode) json(value);
          rejected.add(row, entry);
          visits.rejection(row, older);
          health.rejections.add(row, entry.time(), older);
        }
        case "residuals" ->
            visits.residual(entry.key(), older ? Optional.empty() : Optional.of(() -> json(value)));
        case "incidents" -> {
          // What old history gave is over by now, whether or not that history saw its end.
          ObjectNode incident = (ObjectNode) json(value);
          health.incidents.incident(
              entry.key(),
              incident.path("history").asBoolean() ? incident.put("active", false) : incident);
        }
        case "alerts" ->
            Optional.of(json(value))
                .filter(alert -> !alert.path("history").asBoolean())
                .ifPresent(
                    alert -> {
                      health.incidents.alert(entry.key(), alert);
                      visits.alert(alert);
                    });
        case "calibration" -> calibration.put(entry.key(), json(value));
        case "scores" -> scores.put(entry.key(), json(value));
        default -> {
          if (SUMMARIES.contains(output)) {
            JsonNode summary = json(value);
            index.mark(output, summary, older);
            if (output.equals("fits") && !older) {
              health.fits.add(entry.key(), summary);
              visits.fit(summary);
              backgrounds.fit(summary);
            }
          }
        }
      }
    }

    @Override
    public void startOver() {
      index.clear();
      periodIndex.clear();
      health.incidents.clear();
      scores.clear();
      calibration.clear();
      notes.clear();
      backgrounds.clear();
      visits.clear();
      rejected.clear();
    }

    @Override
    public void polled() {
      if (expired.plusSeconds(600).isBefore(Instant.now())) {
        expired = Instant.now();
        index.expire(config.output().retention());
        visits.expire();
      }
    }
  }

  @Override
  public void close() {
    follower.close();
    history.close();
    periodHistory.close();
    rejected.close();
  }
}
