package io.fieldstream.runtime;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import io.fieldstream.config.Config;
import io.fieldstream.feed.Reason;
import io.fieldstream.wire.Codec;
import io.fieldstream.wire.Output;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;

/**
 * Sends a feed through the topology, closes every window, and writes each output's finals to a
 * file.
 */
public final class Replay {
  private static final Pattern SHORT_NUMBER = Pattern.compile("(?<![\\d.])\\d{1,11}(?!\\d)");

  private final Config config;
  private final Cluster cluster;
  private final StreamProcessor processor;
  private final Folder scratch;
  private final Codec codec;
  private final Map<String, Output> outputs = new HashMap<>();
  private final Map<Output, Long> counts = new EnumMap<>(Output.class);

  /** A replay on a processor in {@link Mode#REPLAY}. */
  public Replay(Config config, Cluster cluster, StreamProcessor processor, Folder scratch) {
    this.scratch = scratch;
    this.config = config;
    this.cluster = cluster;
    this.processor = processor;
    codec = Codec.of(config.output());
    Output.of(config).stream()
        .filter(output -> output != Output.STATUS)
        .forEach(
            output -> {
              outputs.put(output.topic(config.name()), output);
              counts.put(output, 0L);
            });
  }

  /** Sends everything, and ends the input. */
  public Tally send(Feed feed, Period period) {
    try (Publisher publisher =
        new Publisher(
            config, cluster, processor.partitions(), period, config.locations().isPresent())) {
      feed.read(publisher::accept);
      publisher.end();
      return publisher.tally();
    }
  }

  /**
   * Waits for the results, and writes them in the order of their keys.
   *
   * @param tally learns of the readings that the processor rejected
   * @param grids is also given each grid record, in order
   * @param progress is told how far in event time the results have come
   * @return the records of each output
   */
  public Map<Output, Long> collect(
      Path folder, Tally tally, Consumer<byte[]> grids, Consumer<String> progress) {
    String status = Output.STATUS.topic(config.name());
    try (TopicReader reader =
            new TopicReader(
                cluster, Stream.concat(outputs.keySet().stream(), Stream.of(status)).toList());
        DiskSorter sorter = new DiskSorter(scratch)) {
      AtomicBoolean ended = new AtomicBoolean();
      Consumer<ConsumerRecord<byte[], byte[]>> take =
          record -> {
            byte[] json = TopicReader.json(record, codec);
            Output output = outputs.get(record.topic());
            if (output != null) {
              keep(output, new String(record.key(), UTF_8), json, sorter, tally);
            } else if (new String(record.key(), UTF_8).equals("merge")) {
              JsonNode merge = Codec.parse(json);
              ended.compareAndSet(false, merge.path("ended").asBoolean());
              progress.accept(
                  merge.path("waiting").asLong() > 0
                      ? merge.path("waiting").asLong()
                          + (merge.path("waiting").asLong() < 1000 ? "" : "+")
                          + " windows to fit"
                      : merge.path("watermark").asText(""));
            }
          };
      while (!ended.get()) {
        processor.check();
        reader.poll().forEach(take);
      }
      reader.readToEnd(take);
      write(sorter, folder, grids);
    } catch (IOException e) {
      throw new RunException("cannot write to " + folder, e);
    }
    return counts;
  }

  private void keep(Output output, String key, byte[] json, DiskSorter sorter, Tally tally) {
    String order = key;
    if (output == Output.ALERTS) {
      order = Codec.parse(json).path("windowStart").asText() + key;
    } else if (output == Output.REJECTED) {
      JsonNode rejection = Codec.parse(json);
      if (rejection.path("reason").asText().equals(Reason.NO_LOCATION.toString())) {
        tally.rejectLater(Reason.NO_LOCATION.toString(), key, rejection.path("detail").asText());
      }
    }
    counts.merge(output, 1L, Long::sum);
    // Padding whole numbers puts kernel 2 before kernel 10, and line 9 before line 10.
    sorter.add(
        (output
                + " "
                + SHORT_NUMBER
                    .matcher(order)
                    .replaceAll(number -> "0".repeat(12 - number.group().length()) + number.group())
                + "\0"
                + key)
            .getBytes(UTF_8),
        json);
  }

  private void write(DiskSorter sorter, Path folder, Consumer<byte[]> grids) throws IOException {
    Map<String, OutputStream> files = new HashMap<>();
    try {
      for (Output output : counts.keySet()) {
        files.put(
            output.toString(),
            new BufferedOutputStream(
                Files.newOutputStream(folder.resolve(output + ".jsonl")), 1 << 16));
      }
      sorter.forEach(
          (key, json) -> {
            String text = new String(key, 0, Math.min(key.length, 20), StandardCharsets.ISO_8859_1);
            String output = text.substring(0, text.indexOf(' '));
            OutputStream file = requireNonNull(files.get(output));
            file.write(json);
            file.write('\n');
            if (output.equals(Output.GRID.toString())) {
              grids.accept(json);
            }
          });
    } finally {
      for (OutputStream file : files.values()) {
        file.close();
      }
    }
  }
}
