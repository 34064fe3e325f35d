package io.fieldstream.web;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpServer;
import io.fieldstream.Configs;
import io.fieldstream.input.feed.Outcome;
import io.fieldstream.input.simulation.Network;
import io.fieldstream.runtime.Jvm;
import io.fieldstream.runtime.broker.EmbeddedBroker;
import io.fieldstream.runtime.publish.Period;
import io.fieldstream.runtime.publish.Publisher;
import io.fieldstream.wire.Codec;
import io.fieldstream.wire.Output;
import io.fieldstream.wire.Source;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.CopyOnWriteArrayList;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.openqa.selenium.By;
import org.openqa.selenium.Keys;
import org.openqa.selenium.interactions.Actions;

/** The main paths through the dashboard and the report, in a browser. */
class BrowserTest {
  private static final String CITY =
      """
      name: city
      variables: [pm25]
      quantities: {pm25: {unit: µg/m³, limits: [0, null]}}
      input: {sensor: station, time: time, position: [lon, lat]}
      window: {size: 1h, revise: 7d}
      space: {bounds: [[-106.8, -106.4], [34.95, 35.25]], distance: great-circle}
      field: {model: learn, grid: [30, 20], residuals: true, fill: true}
      alerts: {no-data: 5s}
      """;

  @TempDir private static Path folder;
  private static EmbeddedBroker broker;
  @RegisterExtension private static final Browser browser = new Browser();

  @BeforeAll
  static void start() {
    broker = new EmbeddedBroker(folder.resolve("kafka"), 0, false);
  }

  @AfterAll
  static void stop() {
    if (broker != null) {
      broker.close();
    }
  }

  @Test
  void everyViewShowsAndResponds() throws IOException {
    try (Site site = new Site(Configs.EVERYTHING, broker.cluster(), folder.resolve("views"), "")) {
      browser.open(site.web.url());
      browser.awaitText("map-note", "No results yet");
      site.fill();
      browser.awaitText("when", "02:00");
      browser.awaitText("state", "provisional");
      browser.awaitText("variogram", "semivariance of a");
      browser.awaitText("course", "ring 2 to 4");
      browser.awaitText("matrix", "from 81 samples");
      browser.awaitText("sources", "of 2 sources have spatial structure");
      browser.awaitText("health", "1 unparseable");

      browser.assertRedraws(() -> browser.element("map").sendKeys("+", Keys.ARROW_LEFT));
      browser.awaitText("readout", "±");
      browser.assertRedraws(() -> browser.element("error").click());
      browser.awaitText("legend", "standard error of a");
      browser.element("error").click();
      browser.assertRedraws(() -> browser.element("variable").sendKeys("source"));
      browser.awaitText("legend", "source-");
      browser.element("time").sendKeys(Keys.HOME);
      browser.awaitText("state", "final");
      browser.element("play").click();
      browser.awaitText("when", "01:00");
      browser.element("follow").click();

      browser.awaitText("notices", "rejected as unparseable");
      browser.awaitText("incidents", "<script>alert(1)</script>");
      browser.driver.findElement(By.xpath("//button[contains(., '</script>')]")).click();
      browser.awaitText("detail-chart", "not believed");
      new Actions(browser.driver).moveToElement(browser.element("map")).perform();
      browser.awaitText("readout", "Sensor <script>alert(1)</script> reads 99");
      assertThat(browser.driver.findElements(By.cssSelector("main script"))).isEmpty();
      browser.screenshot("views");

      browser.assertAccessible();

      browser.phone();
      browser.assertFits("section");
      browser.screenshot("phone");
      browser.desktop();

      site.client.send(0, Configs.reading("alone", 190, 5, 5, 1, 1));
      site.client.send(0, Configs.reading("alone", 310, 5, 5, 1, 1));
      browser.awaitText("notices", "fits: too few samples");
      browser.awaitText("notices", "Use a longer window");
    }
  }

  /** Three hours of a city's hundred sensors, of which one reads far too high. */
  private static String cityReadings() {
    StringBuilder csv = new StringBuilder("station,time,lon,lat,pm25\n");
    Random random = new Random(1);
    for (int row = 0; row < 300; row++) {
      int sensor = row % 100;
      double east = -106.75 + 0.03 * (sensor % 10);
      double north = 35 + 0.02 * (sensor / 10);
      double value = 12 + 4 * Math.sin(15 * east) + 20 * (north - 35) + 0.3 * random.nextGaussian();
      csv.append(
          String.format(
              Locale.ROOT,
              "%s,2024-03-10T0%d:10:00Z,%.2f,%.2f,%.2f%n",
              sensor == 44 ? "=liar" : "s" + sensor,
              row / 100,
              east,
              north,
              sensor == 44 ? value + 60 : value));
    }
    return csv.toString();
  }

  private static String curl(String url, String body) throws IOException {
    Process curl =
        new ProcessBuilder("curl", "-sS", "--noproxy", "*", "--data-binary", "@-", url)
            .redirectErrorStream(true)
            .start();
    try (OutputStream in = curl.getOutputStream()) {
      in.write(body.getBytes(UTF_8));
    }
    return new String(curl.getInputStream().readAllBytes(), UTF_8);
  }

  @Test
  void curlAndABrowserAreEnoughToFeedFindAndTakeAway() throws IOException {
    List<String> tilesAsked = new CopyOnWriteArrayList<>();
    HttpServer tiles = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
    tiles.createContext(
        "/",
        exchange -> {
          tilesAsked.add(exchange.getRequestURI().getPath());
          exchange.sendResponseHeaders(200, 0);
          ImageIO.write(
              new BufferedImage(256, 256, BufferedImage.TYPE_INT_ARGB),
              "png",
              exchange.getResponseBody());
          exchange.close();
        });
    tiles.start();
    String yaml =
        CITY
            + "dashboard: {credit: '<i>Ours</i>', tiles: 'http://127.0.0.1:"
            + tiles.getAddress().getPort()
            + "/{z}/{x}/{y}.png'}";
    try (Site site = new Site(yaml, broker.cluster(), folder.resolve("city"), "")) {
      String url = site.web.url();
      browser.open(url + "#streets=0");
      browser.awaitText("feed", "No reading yet");
      assertThat(curl(url + "api/readings", cityReadings() + "lost,2024-03-10T02:10:00Z,0,0,5\n"))
          .contains("\"used\":300", "\"rejected\":1");
      browser.awaitText("feed", "Last reading");
      browser.awaitText("notices", "Widen space.bounds");
      browser.awaitText("legend", "pm25 (µg/m³)");
      browser.awaitText("when", "02:00");

      Jvm.await(
          "the towns",
          () -> {
            browser.element("search").clear();
            browser.element("search").sendKeys("albuq");
            return browser.element("found").getText().startsWith("Albuquerque");
          });
      browser.element("search").sendKeys(Keys.ENTER);
      browser.awaitText("detail-name", "°N, 106.6");
      browser.awaitText("detail-text", "exact answer");
      browser.awaitText("detail-chart", "the map's value");
      browser.awaitText("map", " km");
      assertThat(
              browser.run(
                  "return performance.getEntriesByType('resource').every(one =>"
                      + " one.name.startsWith(location.origin))"))
          .isEqualTo(true);
      assertThat(tilesAsked).isEmpty();
      browser.element("streets").click();
      browser.awaitText("map", "<i>Ours</i>");
      Jvm.await("a tile", () -> !tilesAsked.isEmpty());
      assertThat(tilesAsked).allMatch(path -> path.matches("(/\\d+){3}\\.png"));

      browser.awaitText("incidents", "=liar");
      browser.driver.findElement(By.xpath("//button[contains(., '=liar')]")).click();
      browser.awaitText("detail-name", "Sensor =liar");
      browser.awaitText("detail-chart", "not believed");
      browser
          .driver
          .findElement(By.xpath("//li[contains(., '=liar')]/button[.='Acknowledge']"))
          .sendKeys(Keys.ENTER);
      browser.awaitText("incident-state", "Acknowledged (1)");

      browser.element("time").sendKeys(Keys.HOME);
      browser.awaitText("state", "final");
      browser.awaitText("fit", "99 samples"); // The map leaves the liar out.
      curl(
          url + "api/readings",
          "station,time,lon,lat,pm25\ntardy,2024-03-10T00:30:00Z,-106.6,35.05,13\n");
      browser.awaitText("state", "revised");
      browser.awaitText("fit", "100 samples");
      browser.screenshot("city");

      String first = "2024-03-10T000000Z";
      assertThat(
              new String(
                  browser.download("residuals-csv", "city-residuals-pm25-" + first + ".csv"),
                  UTF_8))
          .hasLineCount(102)
          .contains("longitude,latitude", ",'=liar,");
      assertThat(
              Codec.parse(browser.download("grid-geojson", "city-grid-pm25-" + first + ".geojson"))
                  .path("features"))
          .hasSize(600);
      assertThat(browser.download("grid-geotiff", "pm25-" + first + ".tif"))
          .startsWith('I', 'I', 42);

      Jvm.await(
          "the view in the address",
          () -> browser.driver.getCurrentUrl().contains("window=2024-03-10T00"));
      Jvm.await(
          "a dead feed", () -> browser.element("feed").getDomProperty("className").contains("bad"));
      String view = browser.driver.getCurrentUrl().substring(url.length());
      try (Subscription anew = new Subscription(site.config, broker.cluster());
          WebServer restarted = new WebServer(new Access("127.0.0.1", 0, "", false))) {
        restarted.show(anew, Optional.empty());
        browser.open(restarted.url() + view);
        browser.awaitText("incident-state", "Acknowledged (1)");
        browser.awaitText("detail-name", "Sensor =liar");
        browser.awaitText("state", "revised");
      }
      browser.awaitText("connection", "No answer from the server");
      assertThat(browser.element("feed").isDisplayed()).isFalse();
    } finally {
      tiles.stop(0);
    }
  }

  @Test
  void aReplaysReportNeedsNoServer() throws IOException {
    Path out = Files.createDirectories(folder.resolve("replayed"));
    Path earlier = Files.writeString(out.resolve("covariance.jsonl"), "{\"windowStart\":null}\n");
    Path readings =
        Files.writeString(
            folder.resolve("city.csv"),
            cityReadings().replace("=liar", "=</script><b>liar")
                + "lost,2024-03-10T02:10:00Z,0,0,5\n");
    Path config =
        Files.writeString(folder.resolve("city.yaml"), CITY.replace("name: city", "name: past"));
    Path log = folder.resolve("replay.log");
    String[] call = {
      "replay",
      "--config=" + config,
      "--out=" + out,
      "--csv",
      "--partitions=1",
      "--bootstrap-servers=" + broker.cluster().servers(),
      readings.toString()
    };
    try (Jvm replay = Jvm.light(log, "io.fieldstream.cli.Main", call)) {
      Jvm.await("the replay", () -> !replay.isAlive());
    }
    assertThat(log).content(UTF_8).contains("report.html");
    assertThat(Files.readAllLines(out.resolve("residuals.csv"))).hasSize(301);
    browser.open(
        Files.move(out.resolve("report.html"), folder.resolve("alone.html")).toUri().toString());
    browser.awaitText("legend", "pm25 (µg/m³)");
    browser.awaitText("rejections", "1 row as out-of-bounds");
    assertThat(browser.driver.findElement(By.cssSelector("#sensor-table button")).getText())
        .isEqualTo("=</script><b>liar");
    assertThat(out.resolve("sensors.csv")).content(UTF_8).contains("\n'=</script><b>liar,");
    assertThat(earlier).doesNotExist();
    assertThat(out.resolve("earlier/covariance.jsonl")).exists();
    browser.assertRedraws(() -> browser.element("time").sendKeys(Keys.END));
    browser.awaitText("when", "02:00");
    browser.screenshot("report");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "interval | x | , bounds: [[0, 50]] | 60",
        "box | x, y, z | , bounds: [[0, 4], [0, 3], [0, 2]] | 200",
        "sphere | x, y | '' | 10000"
      })
  void drawsALineASliceAndTheGlobe(String geometry, String position, String bounds, int sensors)
      throws IOException {
    String yaml =
        "name: "
            + geometry
            + "\nvariables: [a]\ninput: {sensor: id, position: ["
            + position
            + "]}\nwindow: all\nspace: {geometry: "
            + geometry
            + bounds
            + "}\nbasis: {levels: 1}\nfield: {residuals: true}";
    try (Site site = new Site(yaml, broker.cluster(), folder.resolve(geometry), "")) {
      try (Publisher publisher =
          Publisher.toRunning(site.config, broker.cluster(), Period.ALWAYS)) {
        new Network(site.config, sensors, 0.5, Network.Faults.NONE, 1)
            .step(
                0,
                0,
                simulated ->
                    publisher.accept(
                        new Outcome.Used(simulated.reading()),
                        new Source.Lazy(() -> "test", () -> "", true)));
      }
      Jvm.await("the results", () -> site.client.records(Output.RESIDUALS).size() >= sensors);
      browser.open(site.web.url());
      browser.awaitText("fit", String.format(Locale.ROOT, "%,d samples", sensors));
      assertThat(browser.element("slice").isDisplayed()).isEqualTo(geometry.equals("box"));
      browser.assertRedraws(
          () ->
              browser.element(geometry.equals("box") ? "slice" : "map").sendKeys(Keys.ARROW_RIGHT));
      browser.element("map").sendKeys("0");
      browser.awaitText("readout", "±");
      browser.screenshot(geometry);
    }
  }
}
