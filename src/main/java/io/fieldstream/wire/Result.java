package io.fieldstream.wire;

import io.fieldstream.avro.RejectedRecord;
import io.fieldstream.input.feed.Outcome;
import org.apache.avro.specific.SpecificRecord;

/** A record for an output topic, with its key. */
public record Result(Output output, String key, SpecificRecord value) {
  private static final int MAX_CONTENT = 100_000;
  private static final int MAX_DETAIL = 2000;
  private static final int MAX_SENSOR = 200;

  public static Result rejection(Outcome.Rejected rejected, Source source) {
    String content = source.content();
    return new Result(
        Output.REJECTED,
        source.origin(),
        new RejectedRecord(
            rejected.reason().toString(),
            cut(rejected.detail(), MAX_DETAIL),
            source.origin(),
            cut(content, MAX_CONTENT),
            source.isText() ? "text" : "base64",
            rejected.sensor().isEmpty() ? null : cut(rejected.sensor(), MAX_SENSOR)));
  }

  private static String cut(String text, int length) {
    return text.length() > length ? text.substring(0, length) : text;
  }
}
