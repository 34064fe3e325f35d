package io.fieldstream.runtime.publish;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.fieldstream.config.Config;
import io.fieldstream.input.feed.Outcome;
import io.fieldstream.wire.Advice;
import io.fieldstream.wire.Source;
import java.util.Map;
import java.util.TreeMap;

/** What became of the rows of one message. */
public final class Answer {
  private static final int EXAMPLES = 20;

  private final Config config;
  private final Map<String, Long> reasons = new TreeMap<>();
  private final ArrayNode examples = JsonNodeFactory.instance.arrayNode();
  private String firstSensor = "";
  private long used;
  private long skipped;

  Answer(Config config) {
    this.config = config;
  }

  void add(Outcome outcome, Source source) {
    if (outcome instanceof Outcome.Rejected rejected) {
      if (reasons.merge(rejected.reason().toString(), 1L, Long::sum) <= EXAMPLES) {
        examples
            .addObject()
            .put("reason", rejected.reason().toString())
            .put("origin", source.origin())
            .put("detail", rejected.detail());
      }
    } else if (outcome instanceof Outcome.Skipped) {
      skipped++;
    } else if (used++ == 0 && outcome instanceof Outcome.Used first) {
      firstSensor = first.reading().sensor();
    }
  }

  String firstSensor() {
    return firstSensor;
  }

  public long used() {
    return used;
  }

  public long skipped() {
    return skipped;
  }

  public long rejected() {
    return reasons.values().stream().mapToLong(Long::longValue).sum();
  }

  public ObjectNode toJson() {
    ObjectNode json =
        JsonNodeFactory.instance
            .objectNode()
            .put("rows", used + skipped + rejected())
            .put("used", used)
            .put("skipped", skipped)
            .put("rejected", rejected());
    ObjectNode byReason = json.putObject("reasons");
    reasons.forEach(
        (reason, count) ->
            byReason
                .putObject(reason)
                .put("count", count)
                .put("advice", Advice.of(reason, config)));
    return json.set("rejections", examples);
  }
}
