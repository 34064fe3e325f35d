package io.fieldstream.runtime.publish;

import io.fieldstream.config.Config;
import io.fieldstream.input.feed.Outcome;
import io.fieldstream.runtime.broker.Cluster;
import io.fieldstream.runtime.broker.TopicReader;
import io.fieldstream.runtime.topics.TopicSetup;
import io.fieldstream.window.Reading;
import io.fieldstream.wire.Codec;
import io.fieldstream.wire.InputMessages;
import io.fieldstream.wire.Source;
import io.fieldstream.wire.Topics;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.record.TimestampType;

/** Somewhere that readings and locations come from. */
@FunctionalInterface
public interface Feed {
  /** Passes on the outcome of every row, in order. */
  void read(BiConsumer<Outcome, Source> sink);

  /** This feed, with its usable readings of a period shown to a watcher on their way. */
  default Feed watched(Period period, Consumer<Reading> watcher) {
    return sink ->
        read(
            (outcome, source) -> {
              if (outcome instanceof Outcome.Used used && period.contains(used.reading().time())) {
                watcher.accept(used.reading());
              }
              sink.accept(outcome, source);
            });
  }

  default Feed then(Feed next) {
    return sink -> {
      read(sink);
      next.read(sink);
    };
  }

  /** What an application's input topics hold at this moment. */
  static Feed ofTopic(Config config, Cluster cluster, String readings) {
    return sink -> {
      InputMessages messages = new InputMessages(config, Codec.of(config.output()));
      String locations = new Topics(readings.replaceFirst("\\.readings$", "")).locations();
      boolean hasLocations;
      try (TopicSetup setup = new TopicSetup(cluster, config)) {
        setup.partitions(readings);
        hasLocations = config.locations().isPresent() && setup.existing().contains(locations);
      }
      if (hasLocations) {
        try (TopicReader reader = new TopicReader(cluster, List.of(locations))) {
          reader.readToEnd(
              withoutEndMarks(
                  record -> messages.locations(record.value(), TopicReader.origin(record), sink)));
        }
      }
      try (TopicReader reader = new TopicReader(cluster, List.of(readings))) {
        reader.readToEnd(
            withoutEndMarks(
                record ->
                    messages.readings(
                        record.value(),
                        TopicReader.origin(record),
                        record.timestampType() == TimestampType.LOG_APPEND_TIME
                            ? record.timestamp()
                            : System.currentTimeMillis(),
                        sink)));
      }
    };
  }

  private static Consumer<ConsumerRecord<byte[], byte[]>> withoutEndMarks(
      Consumer<ConsumerRecord<byte[], byte[]>> action) {
    return record -> {
      if (record.headers().lastHeader(InputMessages.END_HEADER) == null) {
        action.accept(record);
      }
    };
  }
}
