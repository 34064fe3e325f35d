package io.fieldstream.topology;

import java.util.List;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.kstream.Consumed;
import org.apache.kafka.streams.kstream.KStream;
import org.apache.kafka.streams.kstream.Named;
import org.apache.kafka.streams.kstream.Produced;
import org.apache.kafka.streams.kstream.Repartitioned;
import org.apache.kafka.streams.processor.WallclockTimestampExtractor;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.StoreBuilder;
import org.apache.kafka.streams.state.Stores;

/**
 * Wires the stages together. The DSL is used only for its repartition topics, which Kafka Streams
 * purges as they are read.
 *
 * <p>Store and topic names, and the order of the sub-topologies, are part of the stored state.
 */
public final class FieldTopology {
  /** The merge's status counts the windows that await their fits up to this many. */
  public static final int MAX_WAITING = 1000;

  private FieldTopology() {}

  public static Topology build(Wiring wiring) {
    StreamsBuilder builder = new StreamsBuilder();
    // Admit rewrites its small state for every record, which the cache absorbs. The others write
    // each key once.
    builder.addStateStore(store(AdmitStage.STORE).withCachingEnabled());
    builder.addStateStore(store(TileStage.STORE));
    builder.addStateStore(store(MergeStage.STORE));
    Topics topics = wiring.topics();
    KStream<Route, byte[]> admitted =
        input(builder, "inputs", topics.readings(), topics.control())
            .process(() -> new AdmitStage(wiring), Named.as("admit-stage"), AdmitStage.STORE);
    KStream<Route, byte[]> tiled =
        onward(admitted, "tile", wiring.partitions())
            .process(() -> new TileStage(wiring), Named.as("tile-stage"), TileStage.STORE);
    toTopics(
        onward(tiled, "merge", 1)
            .process(() -> new MergeStage(wiring), Named.as("merge-stage"), MergeStage.STORE));
    if (wiring.config().locations().isPresent()) {
      toTopics(
          input(builder, "locations", topics.locations())
              .process(() -> new LocationStage(wiring), Named.as("location-stage")));
    }
    return builder.build();
  }

  private static StoreBuilder<KeyValueStore<Bytes, byte[]>> store(String name) {
    return Stores.keyValueStoreBuilder(
        Stores.persistentKeyValueStore(name), Serdes.Bytes(), Serdes.ByteArray());
  }

  private static KStream<Route, byte[]> input(
      StreamsBuilder builder, String name, String... topics) {
    return builder.stream(
        List.of(topics),
        Consumed.with(Route.serde(), Serdes.ByteArray())
            .withTimestampExtractor(new WallclockTimestampExtractor())
            .withName(name));
  }

  /** Sends a stage's outputs to their topics, and returns the rest as the next stage's input. */
  private static KStream<Route, byte[]> onward(
      KStream<Route, byte[]> stream, String name, int partitions) {
    toTopics(stream.filterNot((route, value) -> route.isOnward()));
    return stream
        .filter((route, value) -> route.isOnward())
        .repartition(
            Repartitioned.with(Route.serde(), Serdes.ByteArray())
                .withName(name)
                .withNumberOfPartitions(partitions)
                .withStreamPartitioner(Route.partitioner()));
  }

  private static void toTopics(KStream<Route, byte[]> stream) {
    stream.to(
        (route, value, context) -> route.topic(),
        Produced.with(Route.serde(), Serdes.ByteArray(), Route.partitioner()));
  }
}
