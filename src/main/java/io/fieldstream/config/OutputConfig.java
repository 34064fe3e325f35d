package io.fieldstream.config;

import java.net.URI;
import java.time.Duration;
import java.util.Optional;

/**
 * How results are written.
 *
 * @param retention how long new topics keep readings and results
 * @param registry a schema registry, with which Avro is Confluent-framed
 */
public record OutputConfig(boolean json, Duration retention, Optional<URI> registry) {
  static OutputConfig read(Setting section) {
    section.allow("format retention registry");
    return new OutputConfig(
        section.get("format").or("avro", format -> format.choice("avro", "json")).equals("json"),
        section.get("retention").or(Duration.ofDays(30), Setting::duration),
        section.get("registry").optional(OutputConfig::url));
  }

  /** The text is never repeated in an error, since it may hold a password. */
  private static URI url(Setting setting) {
    if (setting.text().contains("@")) {
      throw setting.error(
          "put the credentials in FIELDSTREAM_REGISTRY_USER and FIELDSTREAM_REGISTRY_PASSWORD, not"
              + " in the URL");
    }
    if (!setting.text().matches("https?://[\\w.\\[\\]:-]+(/[\\w./-]*)?")) {
      throw setting.error("expected an http or https URL");
    }
    return URI.create(setting.text().replaceFirst("/*$", "/"));
  }
}
