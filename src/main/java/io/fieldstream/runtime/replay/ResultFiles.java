package io.fieldstream.runtime.replay;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import io.fieldstream.config.Config;
import io.fieldstream.input.feed.Reason;
import io.fieldstream.runtime.DiskSorter;
import io.fieldstream.runtime.Folder;
import io.fieldstream.runtime.broker.Cluster;
import io.fieldstream.runtime.broker.TopicReader;
import io.fieldstream.runtime.publish.RowCounts;
import io.fieldstream.wire.Codec;
import io.fieldstream.wire.KeyOrder;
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
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.apache.kafka.clients.consumer.ConsumerRecord;

/** Gathers a replay's results as they appear, and writes them out at its end. */
final class ResultFiles implements AutoCloseable {
  private static final int MEGABYTE = 1_000_000;

  private final Codec codec;
  private final RowCounts rowCounts;
  private final Map<String, Output> outputs;
  private final Map<Output, Long> counts = new EnumMap<>(Output.class);
  private final TopicReader reader;
  private final DiskSorter sorter;
  private MergeStatus merge = new MergeStatus(Optional.empty(), 0, false);
  private Consumer<String> progress = words -> {};
  private long gatheredBytes;
  private long writtenBytes;

  /** The row counts learn of the readings that the processor rejects. */
  ResultFiles(Config config, Cluster cluster, Folder scratch, RowCounts rowCounts) {
    this.rowCounts = rowCounts;
    codec = Codec.of(config.output());
    outputs =
        Output.of(config).stream()
            .collect(Collectors.toMap(output -> output.topic(config.name()), output -> output));
    outputs.values().forEach(output -> counts.put(output, 0L));
    counts.remove(Output.STATUS);
    reader = new TopicReader(cluster, outputs.keySet());
    sorter = new DiskSorter(scratch);
  }

  /** From now on, says what is being done whenever that changes. */
  void tell(Consumer<String> listener) {
    progress = listener;
    tellOfGathering();
  }

  private void tellOfGathering() {
    String size = gatheredBytes / MEGABYTE + " MB of results";
    progress.accept(
        merge.ended()
            ? "gathering " + size
            : ("computing " + merge.summary()).strip() + "; " + size);
  }

  /** Takes the records that have arrived, without waiting. */
  void drain() {
    reader.drain(this::take);
  }

  /** Waits a moment for more records, and returns what the merge last said. */
  MergeStatus poll() {
    reader.poll().forEach(this::take);
    return merge;
  }

  private void take(ConsumerRecord<byte[], byte[]> record) {
    Output output = requireNonNull(outputs.get(record.topic()));
    String key = new String(record.key(), UTF_8);
    byte[] json = TopicReader.json(record, codec);
    if (output != Output.STATUS) {
      keep(output, key, json);
    } else if (key.equals("merge")) {
      merge = MergeStatus.of(Codec.parse(json));
      tellOfGathering();
    }
  }

  private void keep(Output output, String key, byte[] json) {
    String order = key;
    if (output == Output.ALERTS || output == Output.INCIDENTS) {
      order = Codec.parse(json).path("windowStart").asText() + key;
    } else if (output == Output.REJECTED) {
      JsonNode rejection = Codec.parse(json);
      String reason = rejection.path("reason").asText();
      if (reason.equals(Reason.NO_LOCATION.toString()) || reason.equals(Reason.LATE.toString())) {
        rowCounts.rejectLater(reason, key, rejection.path("detail").asText());
      }
    }

    gatheredBytes += json.length;
    if (gatheredBytes % MEGABYTE < json.length) {
      tellOfGathering();
    }
    sorter.add(
        (output + " " + KeyOrder.of(order) + "\0" + key).getBytes(UTF_8),
        json,
        output == Output.FILLED
            || output == Output.SCORES
            || output == Output.CALIBRATION
            || output == Output.PERIODS);
  }

  /**
   * Reads what is left, and writes each output to a file, in the order of its keys.
   *
   * @return the records of each output
   */
  Map<Output, Long> write(Path folder) throws IOException {
    reader.readToEnd(this::take);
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
            counts.merge(Output.named(output).orElseThrow(), 1L, Long::sum);
            file.write(json);
            file.write('\n');
            writtenBytes += json.length;
            if (writtenBytes % MEGABYTE < json.length) {
              progress.accept(
                  "writing " + writtenBytes / MEGABYTE + " of " + gatheredBytes / MEGABYTE + " MB");
            }
          });
    } finally {
      for (OutputStream file : files.values()) {
        file.close();
      }
    }
    return counts;
  }

  @Override
  public void close() throws IOException {
    reader.close();
    sorter.close();
  }
}
