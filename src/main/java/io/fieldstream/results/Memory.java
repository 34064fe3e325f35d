package io.fieldstream.results;

import io.fieldstream.faults.SensorHistory;
import io.fieldstream.wire.Packer;
import io.fieldstream.wire.Unpacker;
import java.util.Comparator;
import java.util.NavigableMap;
import java.util.TreeMap;

/**
 * What one window's finals hand to the next: each fit's lambda, the sources' tracks and the
 * sensors' histories.
 */
final class Memory {
  /** One sensor's variable. */
  record Subject(String variable, String sensor) {}

  /** Its history, and where it last was. */
  record Watched(SensorHistory history, double[] position) {}

  final NavigableMap<String, Double> lambdas = new TreeMap<>();
  final NavigableMap<Subject, Watched> sensors =
      new TreeMap<>(Comparator.comparing(Subject::variable).thenComparing(Subject::sensor));
  double[] tracks = {};

  /** Restores {@link #toBytes}; no bytes are an empty memory. */
  static Memory of(byte[] bytes) {
    Memory memory = new Memory();
    if (bytes.length == 0) {
      return memory;
    }
    Unpacker in = new Unpacker(bytes);
    memory.tracks = in.getDoubles();
    for (int left = in.getInt(); left > 0; left--) {
      memory.lambdas.put(in.getText(), in.getDouble());
    }
    for (int left = in.getInt(); left > 0; left--) {
      memory.sensors.put(
          new Subject(in.getText(), in.getText()),
          new Watched(
              new SensorHistory(
                  in.getDouble(),
                  in.getDouble(),
                  in.getDouble(),
                  in.getInt(),
                  in.getDouble(),
                  in.getDouble(),
                  in.getDouble(),
                  in.getDouble(),
                  in.getInt(),
                  in.getInt(),
                  in.getInt()),
              in.getDoubles()));
    }
    return memory;
  }

  byte[] toBytes() {
    Packer out = new Packer().putDoubles(tracks).putInt(lambdas.size());
    lambdas.forEach((variable, lambda) -> out.putText(variable).putDouble(lambda));
    out.putInt(sensors.size());
    sensors.forEach(
        (subject, watched) -> {
          SensorHistory history = watched.history;
          out.putText(subject.variable)
              .putText(subject.sensor)
              .putDouble(history.value())
              .putDouble(history.expected())
              .putDouble(history.score())
              .putInt(history.repeats())
              .putDouble(history.lowestExpected())
              .putDouble(history.highestExpected())
              .putDouble(history.typicalError())
              .putDouble(history.bias())
              .putInt(history.seen())
              .putInt(history.missed())
              .putInt(history.faults())
              .putDoubles(watched.position);
        });
    return out.toBytes();
  }
}
