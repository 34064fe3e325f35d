package io.fieldstream.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.fieldstream.avro.ReadingBatch;
import io.fieldstream.input.table.InputException;
import io.fieldstream.input.table.Text;
import java.io.IOException;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.Base64;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiPredicate;
import java.util.function.Predicate;
import org.apache.avro.AvroRuntimeException;
import org.apache.avro.NameValidator;
import org.apache.avro.Schema;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A client of the Confluent schema registry's REST API, which Apicurio, Karapace and Redpanda serve
 * too.
 *
 * <p>Only the registry's own word that a schema does not exist is an answer. Anything else is an
 * outage, which is waited out, so that it can never turn a good reading into a rejected one.
 */
public final class Registry {
  private static final Logger LOG = LoggerFactory.getLogger(Registry.class);
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final Duration TIMEOUT = Duration.ofSeconds(10);
  private static final int FEW_ATTEMPTS = 8;
  private static final int MAX_REFERENCES = 200;

  /** Answers to a registration that waiting will not change. */
  private static final Set<Integer> REFUSALS = Set.of(401, 403, 409, 422);

  /** What an id stands for. */
  sealed interface Entry {}

  record Avro(Schema schema) implements Entry {}

  /** A JSON Schema, whose messages are plain JSON after their header. */
  record Json() implements Entry {}

  record Unusable(String problem) implements Entry {}

  private final URI url;
  private final Optional<String> authorization;
  private final HttpClient client =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).connectTimeout(TIMEOUT).build();
  private final Map<Integer, Entry> entries = new ConcurrentHashMap<>();
  private final Map<String, Integer> ids = new ConcurrentHashMap<>();
  private final AtomicInteger waiting = new AtomicInteger();

  /** A client, with the credentials that an environment holds. */
  public Registry(URI url, Map<String, String> environment) {
    this.url = url;
    authorization =
        Optional.ofNullable(environment.get("FIELDSTREAM_REGISTRY_USER"))
            .map(user -> user + ":" + environment.getOrDefault("FIELDSTREAM_REGISTRY_PASSWORD", ""))
            .map(login -> "Basic " + Base64.getEncoder().encodeToString(login.getBytes(UTF_8)));
  }

  /** Whether some thread is waiting out an outage. */
  boolean isAwaited() {
    return waiting.get() > 0;
  }

  /** What an id stands for. It waits for as long as the registry is out. */
  Entry entry(int id) {
    Entry known = entries.get(id);
    if (known != null) {
      return known;
    }
    JsonNode answer = get("schemas/ids/" + id);
    if (!answer.has("schema")) {
      return new Unusable("the registry has no Avro schema with id " + id);
    }
    return entries.computeIfAbsent(id, unused -> parse(id, answer));
  }

  private Entry parse(int id, JsonNode answer) {
    String type = answer.path("schemaType").asText("AVRO");
    if (!type.equals("AVRO")) {
      return type.equals("JSON")
          ? new Json()
          : new Unusable("its schema is " + Text.quote(type) + "; only Avro and JSON are read");
    }
    // The registries accept what Avro's Java parser alone would not, such as a null default for a
    // string.
    Schema.Parser parser =
        new Schema.Parser(NameValidator.NO_VALIDATION).setValidateDefaults(false);
    try {
      return new Avro(parse(parser, answer, new HashSet<>()));
    } catch (AvroRuntimeException e) {
      return new Unusable("the schema with id " + id + " cannot be read: " + e.getMessage());
    }
  }

  /** Parses the schemas that one refers to, each once, and then itself. */
  private Schema parse(Schema.Parser parser, JsonNode answer, Set<String> seen) {
    for (JsonNode reference : answer.path("references")) {
      String path =
          "subjects/"
              + URLEncoder.encode(reference.path("subject").asText(), UTF_8).replace("+", "%20")
              + "/versions/"
              + reference.path("version").asInt();
      if (seen.size() < MAX_REFERENCES && seen.add(path)) {
        JsonNode referred = get(path + "?deleted=true");
        if (!referred.has("schema")) {
          throw new AvroRuntimeException(
              "the registry lacks "
                  + Text.quote(reference.path("name").asText())
                  + ", to which it refers");
        }
        parse(parser, referred, seen);
      }
    }
    return parser.parse(answer.path("schema").asText());
  }

  /**
   * The id of a topic's value schema, registered if need be.
   *
   * @param patient whether to wait out an outage, or to give up soon
   */
  int id(String topic, Schema schema, boolean patient) {
    return ids.computeIfAbsent(
        topic + " " + schema.getFullName(),
        key -> {
          String body = JSON.createObjectNode().put("schema", schema.toString()).toString();
          // The readings topic takes two record types, which cannot be versions of one subject.
          String subject =
              topic
                  + "-"
                  + (schema.equals(ReadingBatch.getClassSchema()) ? schema.getFullName() : "value");
          return call(
                  request("subjects/" + subject + "/versions")
                      .header("Content-Type", "application/vnd.schemaregistry.v1+json")
                      .POST(HttpRequest.BodyPublishers.ofString(body))
                      .build(),
                  answer -> answer.has("id"),
                  (attempt, status) ->
                      attempt >= FEW_ATTEMPTS && (!patient || REFUSALS.contains(status)))
              .path("id")
              .asInt();
        });
  }

  private JsonNode get(String path) {
    return call(
        request(path).GET().build(),
        answer -> answer.has("schema") || isNotFound(answer),
        (attempt, status) -> false);
  }

  /**
   * The codes from 40401 name what is missing. A bare 404 is also what a wrong path or a proxy
   * gives, so it counts only with Apicurio's words for a missing schema.
   */
  private static boolean isNotFound(JsonNode answer) {
    int code = answer.path("error_code").asInt();
    return code / 100 == 404
        || (code == 404
            && answer
                .path("message")
                .asText()
                .matches("(?is).*\\bno (content|schema|artifact)\\b.*"));
  }

  private HttpRequest.Builder request(String path) {
    HttpRequest.Builder request = HttpRequest.newBuilder(url.resolve(path)).timeout(TIMEOUT);
    authorization.ifPresent(value -> request.header("Authorization", value));
    return request;
  }

  private JsonNode call(
      HttpRequest request, Predicate<JsonNode> isAnswer, BiPredicate<Integer, Integer> givesUp) {
    int attempt = 1;
    try {
      while (true) {
        int status = 0;
        String problem;
        try {
          HttpResponse<String> response =
              client.send(request, HttpResponse.BodyHandlers.ofString());
          status = response.statusCode();
          JsonNode body =
              status == 200 || status == 404 ? JSON.readTree(response.body()) : JSON.nullNode();
          if (isAnswer.test(body)) {
            return body;
          }
          problem = explain(status);
        } catch (IOException e) {
          problem = e.getClass().getSimpleName();
        }
        if (givesUp.test(attempt, status)) {
          throw new InputException("the schema registry at " + url + " fails: " + problem);
        }
        if (attempt % 12 == 4) {
          LOG.warn("Waiting for the schema registry at {}: {}", url, problem);
        }
        waiting.addAndGet(attempt == 1 ? 1 : 0);
        Thread.sleep(Math.min(5000, 100L << Math.min(attempt++ - 1, 6)));
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new CancellationException("stopped while waiting for the schema registry");
    } finally {
      waiting.addAndGet(attempt > 1 ? -1 : 0);
    }
  }

  private static String explain(int status) {
    return "HTTP "
        + status
        + switch (status) {
          case 401, 403 -> "; check FIELDSTREAM_REGISTRY_USER and FIELDSTREAM_REGISTRY_PASSWORD";
          case 404 -> "; check the path in output.registry";
          case 409 -> "; the subject holds an incompatible schema";
          default -> "";
        };
  }
}
