package io.fieldstream.topology;

import io.fieldstream.topology.admit.AdmitStage;
import io.fieldstream.topology.admit.LocationStage;
import io.fieldstream.topology.fit.FitStage;
import io.fieldstream.topology.gather.GatherStage;
import io.fieldstream.topology.gather.RefusalStage;
import io.fieldstream.topology.merge.MergeStage;
import io.fieldstream.topology.stage.Route;
import io.fieldstream.topology.stage.Stage;
import io.fieldstream.topology.stage.Wiring;
import io.fieldstream.topology.tile.TileStage;
import io.fieldstream.wire.Output;
import io.fieldstream.wire.Topics;
import java.util.List;
import java.util.function.Supplier;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.kstream.Consumed;
import org.apache.kafka.streams.kstream.KStream;
import org.apache.kafka.streams.kstream.Named;
import org.apache.kafka.streams.kstream.Produced;
import org.apache.kafka.streams.kstream.Repartitioned;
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
  private FieldTopology() {}

  public static Topology build(Wiring wiring) {
    StreamsBuilder builder = new StreamsBuilder();
    // Admit rewrites its small state for every record, which the cache absorbs. The others write
    // most keys once.
    builder.addStateStore(store(Topics.ADMIT).withCachingEnabled());
    builder.addStateStore(store(Topics.TILE));
    builder.addStateStore(store(Topics.MERGE));

    Topics topics = wiring.topics();
    KStream<Route, byte[]> admitted =
        input(builder, "inputs", topics.readings(), topics.control())
            .process(() -> new AdmitStage(wiring), Named.as("admit-stage"), Topics.ADMIT);
    KStream<Route, byte[]> tiled =
        next(admitted, Topics.TILE, wiring.partitions(), () -> new TileStage(wiring));
    KStream<Route, byte[]> parts = onward(tiled, Topics.MERGE, 1);
    if (!wiring.sideTopics().isEmpty()) {
      parts =
          parts.merge(
              input(builder, "side-inputs", wiring.sideTopics().toArray(String[]::new)),
              Named.as("merge-inputs"));
    }
    KStream<Route, byte[]> merged =
        parts.process(
            () -> new MergeStage(wiring), Named.as(Topics.MERGE + "-stage"), Topics.MERGE);
    if (wiring.config().locations().isPresent()) {
      toTopics(
          input(builder, "locations", topics.locations())
              .process(() -> new LocationStage(wiring), Named.as("location-stage")));
    }
    if (wiring.config().field().isPresent()) {
      builder.addStateStore(store(Topics.FIT));
      builder.addStateStore(store(Topics.GATHER));
      KStream<Route, byte[]> fitted =
          next(merged, Topics.FIT, wiring.partitions(), () -> new FitStage(wiring));
      toTopics(next(fitted, Topics.GATHER, 1, () -> new GatherStage(wiring)));
    } else {
      toTopics(merged.filterNot((route, value) -> route.isOnward()));
    }
    if (wiring.live() && wiring.config().alerts().isPresent()) {
      toTopics(
          builder.stream(
                  Output.REJECTED.topic(topics.name()),
                  Consumed.with(Route.serde(), Serdes.ByteArray())
                      .withTimestampExtractor((record, previous) -> Math.max(0, record.timestamp()))
                      .withName("refusals"))
              .process(() -> new RefusalStage(wiring), Named.as("refusal-stage")));
    }
    return builder.build();
  }

  private static StoreBuilder<KeyValueStore<Bytes, byte[]>> store(String name) {
    return Stores.keyValueStoreBuilder(
        Stores.persistentKeyValueStore(name), Serdes.Bytes(), Serdes.ByteArray());
  }

  /** A record's timestamp is when the broker took it, or 0 if the broker did not note that. */
  private static KStream<Route, byte[]> input(
      StreamsBuilder builder, String name, String... topics) {
    return builder.stream(
        List.of(topics),
        Consumed.with(Route.serde(), Serdes.ByteArray())
            .withTimestampExtractor((record, previous) -> ArrivalMarker.arrival(record))
            .withName(name));
  }

  /** Sends a stage's outputs to their topics, and the rest through the next stage. */
  private static KStream<Route, byte[]> next(
      KStream<Route, byte[]> stream, String name, int partitions, Supplier<Stage> stage) {
    return onward(stream, name, partitions).process(stage::get, Named.as(name + "-stage"), name);
  }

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
