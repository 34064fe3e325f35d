package io.fieldstream.web;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import io.fieldstream.config.BackgroundConfig;
import io.fieldstream.config.Config;
import io.fieldstream.runtime.runs.RunReceipt;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;

/** What became of each file of the backgrounds, from their receipts. Thread-safe. */
final class BackgroundLog {
  private final Config config;

  /** By key, the latest last. */
  private final Map<String, RunReceipt> receipts = new LinkedHashMap<>();

  /** By variable, its latest fit. */
  private final Map<String, JsonNode> fits = new ConcurrentHashMap<>();

  BackgroundLog(Config config) {
    this.config = config;
  }

  synchronized void take(Follower.Entry entry) {
    receipts.remove(entry.key());
    RunReceipt.of(entry.value()).ifPresent(this::add);
  }

  synchronized void add(RunReceipt receipt) {
    receipts.remove(receipt.key());
    receipts.put(receipt.key(), receipt);
  }

  void fit(JsonNode fit) {
    if (fit.hasNonNull("background")) {
      fits.merge(
          fit.path("variable").asText(),
          fit,
          (old, now) ->
              old.path("windowStart").asText().compareTo(now.path("windowStart").asText()) > 0
                  ? old
                  : now);
    }
  }

  /** The newest first. */
  synchronized List<RunReceipt> list() {
    List<RunReceipt> list = new ArrayList<>(receipts.values());
    Collections.reverse(list);
    return list;
  }

  /**
   * For each variable: how far its background reaches, and the refusals that stand. One stands
   * while its file is in the folder, and a posted file's until another file is taken.
   */
  ArrayNode summary() {
    ArrayNode summary = JsonNodeFactory.instance.arrayNode();
    List<RunReceipt> all = list();
    for (BackgroundConfig wanted : config.backgrounds()) {
      List<RunReceipt> own =
          all.stream().filter(one -> one.variable().equals(wanted.variable())).toList();
      List<RunReceipt> taken = own.stream().filter(RunReceipt::wasTaken).toList();
      long sinceTaken = own.stream().takeWhile(one -> !one.wasTaken()).count();
      List<RunReceipt> refused =
          IntStream.range(0, own.size())
              .filter(i -> !own.get(i).wasTaken() && (i < sinceTaken || !own.get(i).wasPosted()))
              .mapToObj(own::get)
              .toList();
      summary
          .addObject()
          .put("variable", wanted.variable())
          .put("files", taken.size())
          .put(
              "until",
              taken.stream().anyMatch(one -> one.to().isEmpty())
                  ? null
                  : taken.stream()
                      .flatMap(one -> one.to().stream())
                      .max(Comparator.naturalOrder())
                      .map(Instant::toString)
                      .orElse(null))
          .put(
              "implausible",
              Optional.ofNullable(fits.get(wanted.variable()))
                  .filter(fit -> fit.path("background").asText().equals("implausible"))
                  .isPresent())
          .put("refused", refused.size())
          .put("refusal", refused.isEmpty() ? null : refused.get(0).refusal());
    }
    return summary;
  }

  synchronized void clear() {
    receipts.clear();
    fits.clear();
  }
}
