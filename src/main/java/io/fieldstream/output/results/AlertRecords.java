package io.fieldstream.output.results;

import io.fieldstream.avro.AlertRecord;
import io.fieldstream.faults.Alert;
import io.fieldstream.kriging.Quantity;
import io.fieldstream.wire.Lists;
import io.fieldstream.wire.Output;
import io.fieldstream.wire.Packer;
import io.fieldstream.wire.Result;
import io.fieldstream.wire.Stored;
import io.fieldstream.wire.Unpacker;
import java.util.List;
import java.util.stream.IntStream;

/** Alerts as results, and as they travel to the step that makes incidents of them. */
public final class AlertRecords {
  private AlertRecords() {}

  /** The result for an alert of a variable in a window. */
  public static Result of(
      WindowLabel label, String variable, Quantity quantity, Alert alert, boolean history) {
    AlertRecord record =
        new AlertRecord(
            label.start(),
            label.end(),
            true,
            alert.sensor(),
            Lists.of(alert.position()),
            variable,
            alert.fault().toString(),
            alert.active(),
            alert.evidence(),
            alert.value(),
            alert.expected(),
            alert.score(),
            alert.bias(),
            alert.windows());
    record.setHistory(history);
    record.setUnit(quantity.unit());
    alert.correction().ifPresent(record::setCorrection);
    return of(record);
  }

  public static Result of(AlertRecord alert) {
    return new Result(
        Output.ALERTS,
        WindowLabel.join(
                WindowLabel.escape(alert.getSensor()),
                WindowLabel.escape(alert.getVariable()),
                alert.getReason())
            + (alert.getHistory() ? "/history" : ""),
        alert);
  }

  /**
   * The first window of a fault, from the window and the count of the alert that it raised. A stuck
   * value was right the first time.
   */
  public static long firstWindow(String reason, long window, int windows) {
    return window
        - Math.max(
            0,
            switch (reason) {
              case "outlier" -> 0;
              case "stuck" -> windows - 2;
              default -> windows - 1;
            });
  }

  public static byte[] toBytes(List<AlertRecord> alerts) {
    Packer out = new Packer().putInt(alerts.size());
    alerts.forEach(alert -> out.putBytes(Stored.write(alert)));
    return out.toBytes();
  }

  public static List<AlertRecord> fromBytes(byte[] bytes) {
    Unpacker in = new Unpacker(bytes);
    return IntStream.range(0, in.getInt())
        .mapToObj(unused -> Stored.read(in.getBytes(), AlertRecord.class))
        .toList();
  }
}
