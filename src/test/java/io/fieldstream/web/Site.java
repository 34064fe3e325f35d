package io.fieldstream.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import io.fieldstream.Configs;
import io.fieldstream.config.Config;
import io.fieldstream.input.simulation.Network;
import io.fieldstream.runtime.Client;
import io.fieldstream.runtime.Jvm;
import io.fieldstream.runtime.Mode;
import io.fieldstream.runtime.broker.Cluster;
import io.fieldstream.runtime.processor.StreamProcessor;
import io.fieldstream.wire.Codec;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;

/** A processor with its dashboard, on a broker that several may share. */
final class Site implements AutoCloseable {
  private static final HttpClient HTTP =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

  final Client client;
  final WebServer web;
  final Config config;

  final StreamProcessor processor;
  final Subscription subscription;

  Site(String yaml, Cluster cluster, Path folder, String token) {
    this(Configs.parse(yaml), cluster, folder, token);
  }

  Site(Config config, Cluster cluster, Path folder, String token) {
    this.config = config;
    processor = new StreamProcessor(config, cluster, folder, OptionalInt.of(1), 1, Mode.LIVE);
    subscription = new Subscription(config, cluster);
    web = new WebServer(new Access("127.0.0.1", 0, token, false));
    web.show(subscription, Optional.of(processor));
    client = new Client(config, cluster);
  }

  /**
   * Sends three hours of a network in which a sensor called {@code <script>} lies, and waits for
   * the results.
   */
  void fill() {
    List<List<String>> hours = Configs.hours(80, 3, Network.Faults.NONE);
    for (int hour = 0; hour < 3; hour++) {
      hours.get(hour).forEach(message -> client.send(0, message));
      client.send(0, Configs.reading("<script>alert(1)</script>", 60L * hour + 10, 5, 5, 99, 20));
    }
    client.send(0, "<b>junk</b>");
    Jvm.await(
        "the results",
        () ->
            subscription.history.find("sources", "2024-03-10T02:00:00Z", "").size() == 1
                && !subscription.health.incidents.alerts().isEmpty()
                && !subscription.health.summary().path("rejected").isEmpty());
  }

  static HttpResponse<String> get(String url, String... headers) {
    return send(HttpRequest.newBuilder(URI.create(url)), headers);
  }

  static HttpResponse<String> post(String url, byte[] body, String... headers) {
    return send(
        HttpRequest.newBuilder(URI.create(url)).POST(HttpRequest.BodyPublishers.ofByteArray(body)),
        headers);
  }

  static JsonNode json(HttpResponse<String> response) {
    return Codec.parse(response.body().getBytes(UTF_8));
  }

  private static HttpResponse<String> send(HttpRequest.Builder request, String... headers) {
    return HTTP.sendAsync(
            (headers.length == 0 ? request : request.headers(headers)).build(),
            HttpResponse.BodyHandlers.ofString())
        .join();
  }

  @Override
  public void close() {
    client.close();
    web.close();
    subscription.close();
    processor.close();
  }
}
