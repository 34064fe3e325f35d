package io.fieldstream.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.fieldstream.avro.ReadingBatch;
import io.fieldstream.table.InputException;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.Base64;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.avro.Schema;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A client of the Confluent schema registry's REST API.
 *
 * <p>Only the registry's own word that a schema does not exist is an answer. Anything else is an
 * outage, which is waited out, so that it can never turn a good reading into a rejected one.
 */
public final class Registry {
  private static final Logger LOG = LoggerFactory.getLogger(Registry.class);
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final int SCHEMA_NOT_FOUND = 40403;
  private static final Duration TIMEOUT = Duration.ofSeconds(10);

  private final URI url;
  private final Optional<String> authorization;
  private final HttpClient client =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).connectTimeout(TIMEOUT).build();
  private final Map<Integer, Schema> schemas = new ConcurrentHashMap<>();
  private final Map<String, Integer> ids = new ConcurrentHashMap<>();

  /** A client, with the credentials that an environment holds. */
  public Registry(URI url, Map<String, String> environment) {
    this.url = url;
    authorization =
        Optional.ofNullable(environment.get("FIELDSTREAM_REGISTRY_USER"))
            .map(
                user ->
                    "Basic "
                        + Base64.getEncoder()
                            .encodeToString(
                                (user
                                        + ":"
                                        + environment.getOrDefault(
                                            "FIELDSTREAM_REGISTRY_PASSWORD", ""))
                                    .getBytes(UTF_8)));
  }

  /**
   * The Avro schema with an id; empty if there is none. It waits for as long as the registry is
   * out.
   */
  Optional<Schema> schema(int id) {
    Schema known = schemas.get(id);
    if (known != null) {
      return Optional.of(known);
    }
    JsonNode answer = call(request("schemas/ids/" + id).GET(), Integer.MAX_VALUE);
    if (!answer.has("schema") || !answer.path("schemaType").asText("AVRO").equals("AVRO")) {
      return Optional.empty();
    }
    return Optional.of(
        schemas.computeIfAbsent(
            id, key -> new Schema.Parser().parse(answer.get("schema").asText())));
  }

  /**
   * The id of a topic's value schema, registered if need be. Programs call this as they start, so
   * it gives up soon.
   */
  int id(String topic, Schema schema) {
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
                      .POST(HttpRequest.BodyPublishers.ofString(body)),
                  8)
              .path("id")
              .asInt();
        });
  }

  private HttpRequest.Builder request(String path) {
    HttpRequest.Builder request = HttpRequest.newBuilder(url.resolve(path)).timeout(TIMEOUT);
    authorization.ifPresent(value -> request.header("Authorization", value));
    return request;
  }

  private JsonNode call(HttpRequest.Builder request, int attempts) {
    try {
      for (int attempt = 1; ; attempt++) {
        String problem;
        try {
          HttpResponse<String> response =
              client.send(request.build(), HttpResponse.BodyHandlers.ofString());
          int status = response.statusCode();
          JsonNode body =
              status == 200 || status == 404 ? JSON.readTree(response.body()) : JSON.nullNode();
          if (body.has("id")
              || body.has("schema")
              || body.path("error_code").asInt() == SCHEMA_NOT_FOUND) {
            return body;
          }
          problem =
              "HTTP "
                  + status
                  + (status == 401 || status == 403
                      ? "; check FIELDSTREAM_REGISTRY_USER and FIELDSTREAM_REGISTRY_PASSWORD"
                      : status == 409 ? "; the subject holds an incompatible schema" : "");
        } catch (IOException e) {
          problem = e.getClass().getSimpleName();
        }
        if (attempt == attempts) {
          throw new InputException("the schema registry at " + url + " fails: " + problem);
        }
        if (attempt % 12 == 4) {
          LOG.warn("Waiting for the schema registry at {}: {}", url, problem);
        }
        Thread.sleep(Math.min(5000, 100L << Math.min(attempt - 1, 6)));
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new CancellationException("stopped while waiting for the schema registry");
    }
  }
}
