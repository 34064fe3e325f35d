package io.fieldstream.runtime.runs;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.fieldstream.output.results.WindowLabel;
import io.fieldstream.wire.Codec;
import java.io.UncheckedIOException;
import java.time.DateTimeException;
import java.time.Instant;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What became of one file of a background. A compacted topic keeps the last for each, as JSON.
 *
 * @param file its path in the config's folder, or the name under which it was posted
 * @param state its size and the time of its last change; empty if it was posted
 * @param settings a digest of all in the config that decides how it is read
 * @param unit as the file writes it; after a refusal, as the earlier files did
 * @param from its first time; empty if it has none, or was refused
 * @param refusal why it cannot be used; empty if it was taken
 */
public record RunReceipt(
    String variable,
    String file,
    String state,
    String settings,
    Instant received,
    String unit,
    int times,
    Optional<Instant> from,
    Optional<Instant> to,
    String refusal) {
  private static final int VERSION = 1;

  public boolean wasPosted() {
    return state.isEmpty();
  }

  public boolean wasTaken() {
    return refusal.isEmpty();
  }

  public String key() {
    return key(variable, file, wasPosted());
  }

  static String key(String variable, String file, boolean posted) {
    return WindowLabel.escape(variable) + (posted ? "/posted/" : "/found/") + file;
  }

  /** What a user is shown of it. */
  public ObjectNode toJson() {
    return JsonNodeFactory.instance
        .objectNode()
        .put("variable", variable)
        .put("file", file)
        .put("posted", wasPosted())
        .put("received", received.toString())
        .put("unit", wasTaken() ? unit : null)
        .put("times", times)
        .put("from", from.map(Instant::toString).orElse(null))
        .put("to", to.map(Instant::toString).orElse(null))
        .put("refusal", wasTaken() ? null : refusal);
  }

  byte[] toBytes() {
    return toJson()
        .put("version", VERSION)
        .put("unit", unit)
        .put("state", state)
        .put("settings", settings)
        .toString()
        .getBytes(UTF_8);
  }

  /** Empty for a withdrawal, and for what this release did not write. */
  public static Optional<RunReceipt> of(byte @Nullable [] bytes) {
    try {
      return Optional.ofNullable(bytes)
          .map(Codec::parse)
          .filter(json -> json.path("version").asInt() == VERSION)
          .map(
              json ->
                  new RunReceipt(
                      json.path("variable").asText(),
                      json.path("file").asText(),
                      json.path("state").asText(),
                      json.path("settings").asText(),
                      Instant.parse(json.path("received").asText()),
                      json.path("unit").asText(),
                      json.path("times").asInt(),
                      Optional.ofNullable(json.path("from").textValue()).map(Instant::parse),
                      Optional.ofNullable(json.path("to").textValue()).map(Instant::parse),
                      json.path("refusal").asText("")));
    } catch (UncheckedIOException | DateTimeException e) {
      return Optional.empty();
    }
  }
}
