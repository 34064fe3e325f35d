package io.fieldstream.wire;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.fieldstream.avro.ReadingBatch;
import io.fieldstream.stored.Batch;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.apache.avro.Schema;
import org.apache.avro.SchemaNormalization;
import org.apache.avro.util.ClassSecurityValidator;

/**
 * The schemas of earlier releases, by fingerprint. {@code schemas/released.jsonl} has a line for
 * each version of a public or stored schema that was ever released, and never loses one.
 */
final class Schemas {
  private static final Map<Long, Schema> RELEASED = load();

  static {
    // A few bytes can claim a list of billions, which Avro would allocate before reading it.
    for (String limit :
        List.of("bytes.maxLength", "collectionItems.maxLength", "string.maxLength")) {
      System.getProperties().putIfAbsent("org.apache.avro.limits." + limit, "2000000");
    }
    trustOwnClasses();
  }

  /** Lets Avro make the project's records. */
  static void trustOwnClasses() {
    ClassSecurityValidator.setGlobal(
        ClassSecurityValidator.composite(
            ClassSecurityValidator.getGlobal(),
            type ->
                type.getPackage() == ReadingBatch.class.getPackage()
                    || type.getPackage() == Batch.class.getPackage()));
  }

  private Schemas() {}

  private static Map<Long, Schema> load() {
    try (InputStream in =
        requireNonNull(Schemas.class.getResourceAsStream("/schemas/released.jsonl"))) {
      return new String(in.readAllBytes(), UTF_8)
          .lines()
          .map(line -> new Schema.Parser().parse(line))
          .collect(Collectors.toUnmodifiableMap(Schemas::fingerprint, schema -> schema));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  static Map<Long, Schema> released() {
    return RELEASED;
  }

  static long fingerprint(Schema schema) {
    return SchemaNormalization.parsingFingerprint64(schema);
  }
}
