package io.fieldstream.topology;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.fieldstream.Configs;
import io.fieldstream.Numbers;
import io.fieldstream.avro.ReadingBatch;
import io.fieldstream.config.Config;
import io.fieldstream.runtime.Folder;
import io.fieldstream.step.ModelChoice;
import io.fieldstream.step.task.Model;
import io.fieldstream.step.task.SideData;
import io.fieldstream.topology.stage.Backlog;
import io.fieldstream.topology.stage.Wiring;
import io.fieldstream.topology.stage.Workers;
import io.fieldstream.wire.Codec;
import io.fieldstream.wire.InputMessages;
import io.fieldstream.wire.Output;
import io.fieldstream.wire.Topics;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Properties;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.TestInputTopic;
import org.apache.kafka.streams.TopologyTestDriver;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.test.TestRecord;

/** The topology under {@link TopologyTestDriver}, with outputs as JSON. */
public final class Driver implements AutoCloseable {
  private final Config config;
  private final Codec codec;
  private final Folder folder = Folder.temporary();
  private final Workers workers = new Workers(2);
  private final AtomicLong clock = new AtomicLong();
  private final TopologyTestDriver driver;
  private final Map<Output, List<KeyValue<String, JsonNode>>> seen = new EnumMap<>(Output.class);

  /** A driver whose wall clock starts at some time. */
  public Driver(Config config, boolean live, Instant now) {
    this(config, live, now, ModelChoice.of(config), Wiring.USUAL_SLICE);
  }

  /** The same with a model of the test's own, and a limit on the work of a tick. */
  public Driver(Config config, boolean live, Instant now, Model model, Duration slice) {
    this(config, live, now, model, slice, SideData.NONE);
  }

  /** The same with the notes and backgrounds of a replay. */
  Driver(Config config, boolean live, Instant now, Model model, Duration slice, SideData given) {
    this.config = config;
    codec = Codec.of(config.output());
    Properties settings = new Properties();
    settings.putAll(
        Map.of(
            StreamsConfig.APPLICATION_ID_CONFIG,
            config.name(),
            StreamsConfig.STATE_DIR_CONFIG,
            folder.state().toString()));
    Backlog drained =
        new Backlog() {
          @Override
          public OptionalLong lag(String topic, int partition) {
            return OptionalLong.of(0);
          }

          @Override
          public long currentAsOf(String topic, int partition) {
            return clock.get();
          }

          @Override
          public boolean isBusy() {
            return true;
          }
        };
    clock.set(now.toEpochMilli());
    driver =
        new TopologyTestDriver(
            FieldTopology.build(
                new Wiring(config, codec, 1, live, true, drained, 0, workers, model, slice, given)),
            settings,
            now);
  }

  /** A live driver, years after the tests' readings. */
  public static Driver live(String yaml) {
    return new Driver(Configs.parse(yaml), true, Instant.parse("2026-01-01T00:00:00Z"));
  }

  /** The finals of a replay of JSON messages. */
  public static Map<Output, Map<String, JsonNode>> finalsOf(String yaml, Stream<String> messages)
      throws IOException {
    try (Driver replay = new Driver(Configs.parse(yaml), false, Instant.now())) {
      messages.forEach(replay::send);
      replay.end();
      return Output.of(replay.config).stream()
          .filter(output -> output != Output.STATUS && output != Output.REJECTED)
          .collect(
              Collectors.toMap(output -> output, output -> byIdentity(replay.records(output))));
    }
  }

  /** Final records by key and window, none of which may come twice. */
  public static Map<String, JsonNode> byIdentity(List<KeyValue<String, JsonNode>> records) {
    return records.stream()
        .filter(record -> record.value.path("final").asBoolean())
        .collect(
            Collectors.toMap(
                record -> record.value.path("windowStart").asText() + " " + record.key,
                record -> record.value));
  }

  /** What compaction would leave of a topic. */
  public static Map<String, JsonNode> compacted(List<KeyValue<String, JsonNode>> records) {
    Map<String, JsonNode> last = new TreeMap<>();
    records.forEach(record -> last.put(record.key, record.value));
    last.values().removeIf(JsonNode::isNull);
    return last;
  }

  /**
   * Asserts that each key's revisions rise, and that the last of them are a replay's finals. Tracks
   * follow the windows before, so what depends on them is not compared.
   */
  public static void assertLastRevisions(
      Output output, List<KeyValue<String, JsonNode>> records, Map<String, JsonNode> replayed) {
    Map<String, JsonNode> last = new TreeMap<>();
    for (KeyValue<String, JsonNode> record : records) {
      if (record.value.isNull()) {
        last.keySet().removeIf(identity -> identity.endsWith(" " + record.key));
      } else if (record.value.path("final").asBoolean()) {
        JsonNode earlier =
            last.put(record.value.path("windowStart").asText() + " " + record.key, record.value);
        assertThat(record.value.path("revision").asInt())
            .as(record.key)
            .isGreaterThan(earlier == null ? -1 : earlier.path("revision").asInt());
      }
    }
    assertThat(last.keySet()).as(output.toString()).isEqualTo(replayed.keySet());
    List<String> unlike =
        output == Output.SOURCE_VALUES
            ? List.of("revision", "values")
            : List.of("revision", "track", "trackSign");
    replayed.forEach(
        (key, record) ->
            Numbers.assertMatches(
                output + " " + key,
                last.get(key),
                record.<ObjectNode>deepCopy().without(unlike),
                name -> 1e-9));
  }

  private TestInputTopic<byte[], byte[]> input(String topic) {
    return driver.createInputTopic(topic, new ByteArraySerializer(), new ByteArraySerializer());
  }

  public void send(String json) {
    send(json.getBytes(UTF_8));
  }

  public void send(byte[] message) {
    input(new Topics(config.name()).readings()).pipeInput(message);
  }

  public void send(ReadingBatch batch) {
    send(codec.toAvro("", batch));
  }

  public void note(String message) {
    input(new Topics(config.name()).notes()).pipeInput(message.getBytes(UTF_8));
  }

  public void background(byte[] snapshot) {
    input(new Topics(config.name()).backgrounds()).pipeInput(snapshot);
  }

  public void locate(byte[] message) {
    input(new Topics(config.name()).locations()).pipeInput(message);
  }

  /** Lets some seconds pass on the wall clock. */
  public void pass(int seconds) {
    for (int tick = 0; tick < 4 * seconds; tick++) {
      tick();
    }
  }

  /** Lets each stage that has work tick once. */
  public void tick() {
    clock.addAndGet(250);
    driver.advanceWallClockTime(Duration.ofMillis(250));
  }

  /** Lets time pass until something holds; fits run on a thread of their own. */
  public void passUntil(BooleanSupplier condition) {
    for (long start = System.nanoTime(); !condition.getAsBoolean(); pass(1)) {
      assertThat(Duration.ofNanos(System.nanoTime() - start)).isLessThan(Duration.ofMinutes(2));
    }
  }

  /** Ends the input, and waits for every final. */
  public void end() {
    endInput();
    passUntil(this::hasEnded);
  }

  public void endInput() {
    TestRecord<byte[], byte[]> end = new TestRecord<>(new byte[0]);
    end.headers().add(InputMessages.END_HEADER, new byte[0]);
    input(new Topics(config.name()).readings()).pipeInput(end);
    config
        .locations()
        .ifPresent(unused -> input(new Topics(config.name()).locations()).pipeInput(end));
  }

  public boolean hasEnded() {
    return values(Output.STATUS).stream()
        .anyMatch(
            status ->
                status.path("stage").asText().equals("merge") && status.path("ended").asBoolean());
  }

  /** Counts and drops what a topic has had. */
  int drain(String topic) {
    return driver
        .createOutputTopic(topic, new StringDeserializer(), new ByteArrayDeserializer())
        .readRecordsToList()
        .size();
  }

  /** An output so far, in order; a withdrawal is a null node. */
  public List<KeyValue<String, JsonNode>> records(Output output) {
    List<KeyValue<String, JsonNode>> all =
        seen.computeIfAbsent(output, unused -> new ArrayList<>());
    for (KeyValue<String, byte[]> record :
        driver
            .createOutputTopic(
                output.topic(config.name()), new StringDeserializer(), new ByteArrayDeserializer())
            .readKeyValuesToList()) {
      if (record.value == null) {
        all.add(KeyValue.pair(record.key, NullNode.getInstance()));
        continue;
      }
      assertThat(record.value.length).isLessThan(1_000_000);
      try {
        all.add(KeyValue.pair(record.key, Codec.parse(codec.toJson(record.value))));
      } catch (Codec.MalformedException e) {
        throw new AssertionError(e);
      }
    }
    return all;
  }

  public List<JsonNode> values(Output output) {
    return records(output).stream()
        .map(record -> record.value)
        .filter(value -> !value.isNull())
        .toList();
  }

  public List<JsonNode> finals(Output output) {
    return values(output).stream().filter(value -> value.path("final").asBoolean()).toList();
  }

  /** The tags of the keys in a store. */
  Set<Character> storedTags(String store) {
    return new TreeSet<>(tags(store));
  }

  int storedKeys(String store, char tag) {
    return Collections.frequency(tags(store), tag);
  }

  private List<Character> tags(String store) {
    List<Character> tags = new ArrayList<>();
    try (KeyValueIterator<Bytes, byte[]> entries =
        driver.<Bytes, byte[]>getKeyValueStore(store).all()) {
      entries.forEachRemaining(entry -> tags.add((char) entry.key.get()[0]));
    }
    return tags;
  }

  @Override
  public void close() throws IOException {
    driver.close();
    workers.close();
    folder.close();
  }
}
