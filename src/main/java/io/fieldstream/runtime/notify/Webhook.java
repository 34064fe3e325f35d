package io.fieldstream.runtime.notify;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.fieldstream.avro.IncidentRecord;
import io.fieldstream.config.Config;
import io.fieldstream.incident.ChatText;
import java.io.IOException;
import java.io.InputStream;
import java.net.ConnectException;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.net.http.HttpTimeoutException;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Posts incidents as JSON. Its address may be a secret, so no message repeats any of it. */
public final class Webhook {
  /** ntfy refuses a longer body for a template: 32 KB in some releases, and half that in others. */
  private static final int LONGEST_TEMPLATED_BYTES = 16_000;

  private static final int BRIEF_CHARACTERS = 300;
  private static final Duration TIMEOUT = Duration.ofSeconds(15);

  /** Answers that blame the request itself, which sending it again will not mend. */
  private static final Set<Integer> REFUSALS = Set.of(400, 413, 422);

  /** Why an incident was not delivered. */
  record Failure(String cause, boolean isRefusal) {}

  private final URI url;
  private final boolean linksInText;
  private volatile Optional<String> dashboard;
  private final HttpClient client =
      HttpClient.newBuilder()
          .version(HttpClient.Version.HTTP_1_1)
          .followRedirects(HttpClient.Redirect.NEVER)
          .connectTimeout(TIMEOUT)
          .build();

  Webhook(URI url) {
    this(url, Optional.empty());
  }

  /**
   * With the address of the dashboard that the config gives, each message's text ends in a link.
   */
  Webhook(URI url, Optional<String> link) {
    this.url = url;
    dashboard = link;
    linksInText = link.isPresent();
  }

  /** The address for the field {@code link}, if the config gives none. */
  void linkTo(String address) {
    dashboard = dashboard.or(() -> Optional.of(address));
  }

  /** Posts a message that says it is a test, and returns why it was not taken, if it was not. */
  public static Optional<String> test(Config config, URI url) throws InterruptedException {
    Instant now = Instant.now().truncatedTo(ChronoUnit.MILLIS);
    return new Webhook(url, config.incidents().link())
        .post(
            StallReporter.json(
                new IncidentRecord(
                    "test/" + now,
                    true,
                    "test",
                    List.of(),
                    "This is a test message from " + config.name() + ". Nothing is wrong.",
                    0.0,
                    now,
                    null,
                    null,
                    true)))
        .map(Failure::cause);
  }

  /** The view of the dashboard that shows an incident. No character of it is markup in a chat. */
  private static String view(JsonNode incident) {
    if (!incident.path("sensors").has(0)) {
      return "";
    }
    return Stream.of(
            Map.entry("sensor", incident.at("/sensors/0")),
            Map.entry("variable", incident.path("variable")),
            Map.entry("window", incident.path("onset")))
        .filter(choice -> choice.getValue().isTextual())
        .map(
            choice ->
                choice.getKey()
                    + "="
                    + URLEncoder.encode(choice.getValue().asText(), UTF_8)
                        .replace("*", "%2A")
                        .replace("_", "%5F"))
        .collect(Collectors.joining("&", "#", ""));
  }

  /** An incident without its lists and with a short text, for a receiver that refuses it whole. */
  static ObjectNode brief(ObjectNode incident) {
    ObjectNode brief = incident.deepCopy();
    String text = brief.path("text").asText();
    brief.put(
        "text",
        text.length() > BRIEF_CHARACTERS ? text.substring(0, BRIEF_CHARACTERS) + "…" : text);
    if (brief.path("sensors").size() > 1) {
      brief.put("moreSensors", brief.path("sensors").size()).putArray("sensors");
    }
    brief.putArray("places");
    return brief;
  }

  Optional<Failure> post(ObjectNode incident) throws InterruptedException {
    ObjectNode body = incident.deepCopy();
    Optional<String> link = dashboard.map(address -> address + view(incident));
    link.ifPresent(address -> body.put("link", address));
    String opening =
        incident.path("active").asBoolean()
            ? ""
            : incident.path("setAside").asBoolean() ? "Closed. " : "Resolved. ";
    body.put(
        "text",
        ChatText.of(opening + incident.path("text").asText())
            + link.filter(unused -> linksInText).map(address -> " " + address).orElse(""));
    if (url.getRawQuery() != null && url.getRawQuery().matches("(?i)(.*&)?(template|tpl)=.*")) {
      shorten(body);
    }
    HttpRequest.Builder request =
        HttpRequest.newBuilder(url)
            .timeout(TIMEOUT)
            .header("Content-Type", "application/json")
            .POST(HttpRequest.BodyPublishers.ofString(body.toString()));
    if (url.getUserInfo() != null) {
      request.header(
          "Authorization",
          "Basic " + Base64.getEncoder().encodeToString(url.getUserInfo().getBytes(UTF_8)));
    }
    try {
      // The answer's body is never read, so a receiver cannot hold this up with an endless one.
      HttpResponse<InputStream> response =
          client.send(request.build(), HttpResponse.BodyHandlers.ofInputStream());
      response.body().close();
      int status = response.statusCode();
      return status / 100 == 2
          ? Optional.empty()
          : Optional.of(
              new Failure(
                  "HTTP " + status + (status / 100 == 3 ? "; redirects are not followed" : ""),
                  REFUSALS.contains(status)));
    } catch (IOException e) {
      return Optional.of(
          new Failure(
              e instanceof ConnectException
                  ? "no connection"
                  : e instanceof HttpTimeoutException
                      ? "no answer in time"
                      : e.getClass().getSimpleName(),
              false));
    }
  }

  /** Leaves out the last sensors, and says how many in {@code moreSensors}. */
  private static void shorten(ObjectNode body) {
    ArrayNode sensors = body.withArray("sensors");
    int all = sensors.size();
    while (!sensors.isEmpty() && body.toString().getBytes(UTF_8).length > LONGEST_TEMPLATED_BYTES) {
      for (int kept = sensors.size() * 3 / 4; sensors.size() > kept; ) {
        sensors.remove(sensors.size() - 1);
      }
      body.put("moreSensors", all - sensors.size());
    }
  }
}
