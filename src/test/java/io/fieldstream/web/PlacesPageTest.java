package io.fieldstream.web;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.fieldstream.Configs;
import io.fieldstream.input.netcdf.Netcdf;
import io.fieldstream.runtime.Jvm;
import io.fieldstream.runtime.broker.EmbeddedBroker;
import io.fieldstream.wire.Output;
import java.io.IOException;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** Areas and periods in the API, on their page, in the report and on the public page. */
class PlacesPageTest {
  private static final String[] WRITER = {"Authorization", "Bearer secret"};
  private static final int HOURS = 28;

  /** The processor is stopped and started before this hour. */
  private static final int RESTART = 10;

  @RegisterExtension private static final Browser browser = new Browser();
  @TempDir private static Path folder;
  private static EmbeddedBroker broker;
  private static Site site;
  private static List<JsonNode> beforeRestart;

  private static HttpResponse<String> get(String route) {
    return Site.get(site.web.url() + "api/" + route, WRITER);
  }

  private static String feature(String name, int west) {
    return "{'properties': {'name': '%s'}, 'geometry': {'type': 'Polygon', 'coordinates': "
            .formatted(name)
        + "[[[%1$d,50],[%2$d,50],[%2$d,51],[%1$d,51],[%1$d,50]]]}}".formatted(west, west + 1);
  }

  @BeforeAll
  static void start() throws IOException {
    Path areas =
        Files.writeString(
            folder.resolve("areas.json"),
            ("{'features': [" + feature("<b>West/1", 10) + "," + feature("East", 11) + "]}")
                .replace('\'', '"'));
    broker = new EmbeddedBroker(folder.resolve("kafka"), 0, false);
    String yaml =
        """
        name: town
        variables: [pm25]
        quantities: {pm25: {unit: µg/m³, thresholds: [50], bands: eu-aqi}}
        input: {sensor: id, time: time, position: [lon, lat]}
        window: {size: 1h}
        space: {bounds: [[10, 12], [50, 51]], distance: great-circle}
        field: {model: learn, grid: [20, 10], grids: on-demand, forecast: [1h], areas: '%s'}
        periods: {zone: Europe/Berlin}
        warnings: [{variable: pm25, above: 50}]
        dashboard: {public: true}
        """
            .formatted(areas);
    site = new Site(yaml, broker.cluster(), folder.resolve("state"), "secret");
    send(0, RESTART);
    Jvm.await(
        "the warning",
        () ->
            !warnings().isEmpty()
                && Site.json(get("areas?area=East&window=every")).size() >= RESTART - 1);
    beforeRestart = warnings();
    site.close();
    site = new Site(yaml, broker.cluster(), folder.resolve("state"), "secret");
    send(RESTART, HOURS);
    Jvm.await(
        "the results",
        () ->
            Site.json(get("periods?window=every&area=East")).size() == 2
                && Site.json(get("bulletin"))
                        .at("/variables/0/windowStart")
                        .asText()
                        .compareTo("2024-03-11T02")
                    > 0);
  }

  private static List<JsonNode> warnings() {
    return site.client.records(Output.INCIDENTS).stream()
        .map(record -> record.value)
        .filter(one -> one.path("reason").asText().equals("limit"))
        .toList();
  }

  private static void send(int from, int to) {
    StringBuilder csv = new StringBuilder("id,time,lon,lat,pm25\n");
    Random random = new Random(1 + from);
    for (int k = 18 * from; k < 18 * to; k++) {
      int column = k % 6;
      csv.append(
          String.format(
              Locale.ROOT,
              "s%d,%s,%.2f,%.2f,%.2f%n",
              k % 18,
              Configs.START.plusSeconds(3600L * (k / 18)),
              10.1 + 0.36 * column,
              50.1 + 0.4 * Math.floorDiv(k % 18, 6),
              80 - 12 * column + random.nextGaussian()));
    }
    Site.post(site.web.url() + "api/readings", csv.toString().getBytes(UTF_8), WRITER);
  }

  @AfterAll
  static void stop() {
    if (site != null) {
      site.close();
      broker.close();
    }
  }

  @Test
  void theApiChoosesByPlaceAndTimeAndRefusesWhatItWouldIgnore() {
    JsonNode day = Site.json(get("periods?area=%3Cb%3EWest%2F1&time=2024-03-10")).path(0);
    assertThat(day.path("windowStart").asText()).isEqualTo("2024-03-09T23:00:00Z");
    assertThat(day.path("mean").asDouble()).isCloseTo(66.7, within(2.0));
    long start = Configs.START.toEpochMilli();
    assertThat(Site.json(get("areas?area=East&from=" + start + "&to=" + (start + 7_200_000))))
        .hasSize(3);
    assertThat(get("windows").body()).doesNotContain("2024-02-29");
    assertThat(get("areas?varible=pm25").body()).contains("did you mean", "variable");
    assertThat(get("fits?area=East").statusCode()).isEqualTo(400);
    assertThat(get("period-report?size=1mo&format=csv").body())
        .contains("2024-03,1mo,Europe/Berlin,pm25,µg/m³,area,East,");
  }

  @Test
  void aVisitorGetsOnlyThePublicPageAndAReaderSendsNothing() {
    assertThat(Site.get(site.web.url() + "api/bulletin").body())
        .contains("East")
        .doesNotContain("\"s1\"");
    assertThat(
            Stream.of("api/areas", "api/incidents", "areas.html", "metrics")
                .map(path -> Site.get(site.web.url() + path).statusCode()))
        .containsOnly(401);
    try (WebServer web =
        new WebServer(new Access("127.0.0.1", 0, "secret", "look", false, List.of()))) {
      web.show(site.subscription, Optional.empty());
      assertThat(Site.get(web.url() + "api/areas", "Authorization", "Bearer look").statusCode())
          .isEqualTo(200);
      assertThat(
              Site.post(web.url() + "api/readings", new byte[0], "Authorization", "Bearer look")
                  .statusCode())
          .isEqualTo(403);
      assertThat(Site.post(web.url() + "api/readings", new byte[0]).statusCode()).isEqualTo(401);
    }
  }

  @Test
  void thePagesWorkOnAPhone() throws IOException {
    browser.phone();
    browser.open(site.web.url() + "public.html#place=area:%3Cb%3EWest%2F1");
    browser.awaitText("verdict", "Poor");
    assertThat(browser.text("warnings")).contains("above 50 µg/m³ in <b>West/1");
    assertThat(browser.text("next")).contains("Poor");
    assertThat(browser.run("return document.documentElement.scrollWidth <= innerWidth"))
        .isEqualTo(true);
    browser.screenshot("public");

    browser.open(site.web.url() + "areas.html?token=secret");
    browser.awaitText("calendar", "March 2024");
    assertThat(browser.texts(".days .over")).hasSize(2);
    browser.screenshot("areas");
    browser.element("search").sendKeys("ea");
    assertThat(browser.texts("#list button")).containsExactly("East");
    browser.element("report").click();
    browser.awaitAddress("period-report");
    assertThat(browser.texts("tbody tr").get(0)).contains("<b>West/1", "1 of 1");
  }

  @Test
  void theApiAdvisesOnSitingOverTheAreas() {
    assertThat(Site.json(get("siting")))
        .filteredOn(row -> row.path("kind").asText().equals("add"))
        .hasSize(5)
        .allMatch(row -> row.path("over").asText().equals("areas"))
        .allMatch(row -> row.path("change").asDouble() < 0);
    assertThat(get("siting?format=csv").body()).startsWith("variable,kind,rank,id,longitude");
  }

  @Test
  void aDayAndAWarningCarryOnAcrossARestart() {
    Jvm.await("the new client's first read", () -> !warnings().isEmpty());
    assertThat(warnings()).hasSize(1).isEqualTo(beforeRestart);
    assertThat(Site.json(get("bulletin")).path("warnings")).hasSize(1);
    JsonNode hours = Site.json(get("areas?area=East&to=2024-03-10T22:00:00Z"));
    assertThat(hours).hasSize(23);
    JsonNode day = Site.json(get("periods?area=East&time=2024-03-10")).path(0);
    assertThat(day.path("covered").asDouble()).isEqualTo(23 / 24.0);
    assertThat(day.path("mean").asDouble())
        .isCloseTo(
            hours
                .valueStream()
                .mapToDouble(hour -> hour.path("mean").asDouble())
                .average()
                .orElseThrow(),
            within(1e-9));
  }

  @Test
  void theDashboardMapsTheChanceAndKeepsLocalTime() throws IOException {
    browser.open(
        site.web.url()
            + "?token=secret#window=2024-03-10T22:00:00Z&at=10.5,50.5&from=2024-03-10T05:00:00Z");
    browser.awaitText("detail", "Europe/Berlin");
    browser.awaitText("detail", "11 Mar");
    browser.awaitText("legend", "pm25");
    // Berlin's midnight is at 23:00 in UTC.
    assertThat(
            (Number)
                browser.run(
"""
const tick = [...document.querySelectorAll('#detail .tick')].find(one => one.textContent === '11 Mar');
return tick.__data__ - new Date('2024-03-10T22:00:00Z')\
"""))
        .isEqualTo(3_600_000L);
    assertThat(browser.element("from").getDomProperty("value")).isEqualTo("2024-03-10T06:00");
    browser.assertRedraws(() -> browser.element("above").sendKeys("Chance"));
    browser.awaitText("legend", "chance that pm25 is above 50 µg/m³");
    browser.awaitAddress("above=50");
    browser.screenshot("chance");
    browser.element("every").click();
    Path file =
        Files.write(folder.resolve("maps.nc"), browser.download("grid-netcdf", "town-maps.nc"));
    try (Netcdf maps = Netcdf.open(file)) {
      double[] row =
          maps.variable("pm25_above_50")
              .orElseThrow()
              .values(new int[] {22, 5, 0}, new int[] {1, 1, 20});
      assertThat(row[2]).isGreaterThan(0.99);
      assertThat(row[17]).isLessThan(0.01);
    }
    browser.phone();
    browser.awaitPaint();
    browser.screenshot("chance-phone");
    browser.assertFits("#map-card");
  }
}
