package io.fieldstream.web;

import static io.fieldstream.Numbers.assertClose;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.fieldstream.Configs;
import io.fieldstream.runtime.Jvm;
import io.fieldstream.runtime.broker.EmbeddedBroker;
import io.fieldstream.wire.Codec;
import java.io.BufferedReader;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.snakeyaml.engine.v2.api.Load;
import org.snakeyaml.engine.v2.api.LoadSettings;

class ApiTest {
  @Test
  void servesResultsHealthAndMetricsToThoseWithTheToken(@TempDir Path folder) throws IOException {
    try (EmbeddedBroker broker = new EmbeddedBroker(folder.resolve("kafka"), 0);
        Site site =
            new Site(Configs.EVERYTHING, broker.cluster(), folder.resolve("state"), "sesame")) {
      site.fill();
      String url = site.web.url();
      Function<String, HttpResponse<String>> get =
          route -> Site.get(url + route, "Authorization", "Bearer sesame");
      Function<String, JsonNode> api =
          route -> Codec.parse(get.apply("api/" + route).body().getBytes(UTF_8));
      assertThat(
              Stream.of(
                      "health/live",
                      "health/ready",
                      "metrics",
                      "api/fits",
                      "",
                      "?token=wrong",
                      "?token=sesame")
                  .map(route -> Site.get(url + route).statusCode()))
          .containsExactly(200, 200, 401, 401, 401, 401, 200);
      assertThat(
              Stream.of(
                      "api/nothing",
                      "api/fits?window=soon",
                      "api/predict?variable=a",
                      "api/predict?variable=a&position=50,5",
                      "%2e%2e/examples/ozone.yaml")
                  .map(route -> get.apply(route).statusCode()))
          .containsExactly(404, 400, 400, 404, 404);
      assertThat(api.apply("windows").valueStream().map(window -> window.path("final").asBoolean()))
          .containsExactly(true, true, false);
      String first = "variable=b&window=2024-03-10T00:00:00Z";
      assertThat(api.apply("fits?" + first))
          .singleElement()
          .matches(fit -> fit.path("n").asInt() == 81);
      assertClose(
          api.apply("predict?position=1.875,0.625&" + first).path("mean").asDouble(),
          api.apply("grid?" + first).at("/0/mean/1").asDouble(),
          1e-9);
      assertThat(api.apply("residuals?window=every&variable=a&sensor=s1")).hasSize(3);
      assertThat(api.apply("residuals?from=2024-03-10T01:00:00Z&variable=a&sensor=s1")).hasSize(2);
      assertThat(
              api.apply("fits?time=2024-03-10T01:30:00Z&variable=a")
                  .findValuesAsText("windowStart"))
          .containsExactly("2024-03-10T01:00:00Z");
      assertThat(get.apply("metrics").body())
          .contains(
              "fieldstream_rejected_total{reason=\"unparseable\"} 1",
              "# TYPE fieldstream_fit_seconds_total counter",
              "fieldstream_state_bytes",
              "fieldstream_input_lag_messages");
      assertThat(firstLines(url, "/api/events?token=sesame", "localhost"))
          .contains("event: windows");
      assertThat(firstLines(url, "/health/live", "rebound.example")).startsWith("HTTP/1.1 403");

      try (Subscription later = new Subscription(site.config, broker.cluster())) {
        assertThat(Query.parse("window=every").windows("grid", later)).hasSize(3);
      }
      assertDescribed(site, get);
      assertTakesReadings(site);
    }
  }

  /** The description has every route and no other, and each answers in the formats that it says. */
  private static void assertDescribed(Site site, Function<String, HttpResponse<String>> get) {
    JsonNode paths =
        new ObjectMapper()
            .valueToTree(
                new Load(LoadSettings.builder().build())
                    .loadFromString(get.apply("openapi.yaml").body()))
            .path("paths");
    try (Api api = new Api(site.subscription)) {
      assertThat(paths.propertyStream().map(Map.Entry::getKey))
          .containsExactlyInAnyOrderElementsOf(
              Stream.concat(
                      Stream.concat(api.routes.keySet().stream(), Api.POSTED.stream())
                          .map(name -> "/api/" + name),
                      Stream.of("/metrics", "/health", "/health/live", "/health/ready"))
                  .toList());
    }
    Map<String, String> types =
        Map.of(
            "json",
            "application/json",
            "csv",
            "text/csv",
            "geojson",
            "application/geo+json",
            "geotiff",
            "image/tiff");
    for (Map.Entry<String, JsonNode> path : paths.properties()) {
      String route = path.getKey().substring(1);
      if (route.equals("api/events")) {
        continue;
      }
      if (route.equals("api/complete")) {
        // This config fills no gaps, and an empty table would pass for a complete one.
        assertThat(get.apply(route).statusCode()).isEqualTo(404);
        assertThat(get.apply(route).body()).contains("field.fill");
        continue;
      }
      if (route.equals("api/siting")) {
        assertThat(get.apply(route).statusCode()).isEqualTo(404);
        assertThat(get.apply(route).body()).contains("field.model: learn");
        continue;
      }
      if (route.startsWith("api/period")) {
        assertThat(get.apply(route).statusCode()).isEqualTo(404);
        assertThat(get.apply(route).body()).contains("periods");
        continue;
      }
      String parameters = path.getValue().at("/get/parameters").toString();
      assertThat(get.apply(route).statusCode())
          .as(route)
          .isEqualTo(!path.getValue().has("get") ? 405 : parameters.contains("/layer") ? 400 : 200);
      if (parameters.contains("/layer")) {
        assertThat(get.apply(route + "?variable=a&position=1,1").statusCode())
            .as(route)
            .isEqualTo(200);
      }
      types.forEach(
          (format, type) -> {
            if (parameters.contains(format)
                || (parameters.contains("/format") && !format.equals("geotiff"))) {
              assertThat(
                      get.apply(route + "?variable=a&format=" + format)
                          .headers()
                          .allValues("Content-Type"))
                  .as(route)
                  .singleElement()
                  .asString()
                  .startsWith(type);
            }
          });
    }
  }

  private static void assertTakesReadings(Site site) throws IOException {
    String url = site.web.url() + "api/readings?token=sesame";
    byte[] csv =
        """
        id,time,x,y,a,b
        new,2024-03-10T02:20:00Z,1,1,5,6
        empty,2024-03-10T02:20:00Z,1,2,,
        far,2024-03-10T02:20:00Z,50,1,5,6
        """
            .getBytes(UTF_8);
    assertThat(
            Stream.of(
                    Site.post(site.web.url() + "api/readings", csv),
                    Site.post(url, csv, "Origin", "http://other.example"),
                    Site.post(url, csv, "Sec-Fetch-Site", "same-site"),
                    Site.post(
                        url.replace("readings?", "acknowledge?id=x&"),
                        csv,
                        "Sec-Fetch-Site",
                        "cross-site"),
                    Site.post(url.replace("readings?", "acknowledge?id=x&"), csv),
                    Site.post(url.replace("readings", "locations"), csv),
                    Site.post(url, new byte[0]),
                    Site.post(url, csv, "Content-Encoding", "gzip"),
                    Site.post(
                        url, gzip(new byte[Bodies.MAX_BYTES + 1]), "Content-Encoding", "gzip"))
                .map(HttpResponse::statusCode))
        .containsExactly(401, 403, 403, 403, 404, 409, 422, 400, 413);

    JsonNode answer = Site.json(Site.post(url, gzip(csv), "Content-Encoding", "gzip"));
    assertThat(
            Stream.of("rows", "used", "skipped", "rejected").map(name -> answer.path(name).asInt()))
        .containsExactly(3, 1, 1, 1);
    assertThat(answer.at("/reasons/out-of-bounds/advice").asText()).contains("space.bounds");
    assertThat(answer.at("/rejections/0/origin").asText()).endsWith(":4");
    byte[] list =
        ("["
                + Configs.reading("j1", 140, 2, 2, 5, 6)
                + ","
                + Configs.reading("j2", 140, 3, 3, 5, 6)
                + "]")
            .getBytes(UTF_8);
    assertThat(Site.json(Site.post(url, list)).path("used").asInt()).isEqualTo(2);
    Jvm.await(
        "the three new sensors in the fit",
        () -> Site.json(Site.get(url.replace("readings", "fits"))).at("/0/n").asInt() == 84);
  }

  private static byte[] gzip(byte[] plain) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (OutputStream out = new GZIPOutputStream(bytes)) {
      out.write(plain);
    }
    return bytes.toByteArray();
  }

  private static String firstLines(String url, String path, String host) throws IOException {
    try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), URI.create(url).getPort())) {
      socket
          .getOutputStream()
          .write(
              ("GET " + path + " HTTP/1.1\r\nHost: " + host + "\r\nConnection: close\r\n\r\n")
                  .getBytes(UTF_8));
      return new BufferedReader(new InputStreamReader(socket.getInputStream(), UTF_8))
          .lines()
          .limit(16)
          .collect(Collectors.joining("\n"));
    }
  }
}
