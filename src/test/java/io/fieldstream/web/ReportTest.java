package io.fieldstream.web;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.fieldstream.Configs;
import io.fieldstream.config.Config;
import io.fieldstream.output.export.Report;
import io.fieldstream.output.export.ReportSource;
import io.fieldstream.output.raster.Atlas;
import io.fieldstream.space.Space;
import io.fieldstream.wire.Output;
import java.awt.Color;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.apache.pdfbox.Loader;
import org.apache.pdfbox.pdmodel.PDDocument;
import org.apache.pdfbox.rendering.PDFRenderer;
import org.apache.pdfbox.text.PDFTextStripper;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.openqa.selenium.By;
import org.openqa.selenium.Keys;
import org.openqa.selenium.interactions.Actions;

/** A report of made-up results, whose every number is known, in a browser. */
class ReportTest {
  private static final String PLANT =
      """
      name: plant
      variables: [pressure]
      quantities: {pressure: {unit: hPa}}
      input: {sensor: id, time: time, position: [easting_m, northing_m]}
      window: {size: 1h}
      space: {bounds: [[0, 900], [0, 600]]}
      field: {grid: [30, 20], residuals: true}
      """;
  private static final String CITY =
      PLANT.replace(
          "[[0, 900], [0, 600]]", "[[-106.8, -106.4], [34.95, 35.25]], distance: great-circle");
  private static final String COLUMNS =
      "sensor,verdict,uptime,windows,last_window,variable,offset,noise,unit,alerts,windows_in_doubt,evidence";

  @RegisterExtension private static final Browser browser = new Browser();
  @TempDir private Path folder;

  /**
   * The field is 1,013.25 and one more each hour. The last third of the first axis is unsupported,
   * and has three times the error.
   */
  private record MadeUp(Config config, int hours, int sensors) implements ReportSource {
    @Override
    public List<String> windows() {
      return IntStream.range(0, hours).mapToObj(ReportTest::hour).toList();
    }

    @Override
    public void forEach(Output output, Consumer<JsonNode> action) {
      if (output == Output.FITS) {
        windows().forEach(window -> forEach(output, window, action));
      }
    }

    @Override
    public void forEach(Output output, String window, Consumer<JsonNode> action) {
      ObjectNode record = JsonNodeFactory.instance.objectNode();
      record.put("windowStart", window).put("final", true).put("variable", "pressure");
      if (output == Output.FITS) {
        action.accept(record.put("status", "ok").put("n", sensors).putNull("looRmse"));
        return;
      }
      double value = 1013.25 + windows().indexOf(window);
      Space space = config.space();
      int[] shape = config.field().orElseThrow().grid().orElseThrow().shape();
      if (output == Output.GRID) {
        for (int axis = 0; axis < shape.length; axis++) {
          record.withArrayProperty("shape").add(shape[axis]);
          record
              .withArrayProperty("bounds")
              .addArray()
              .add(space.lower(axis))
              .add(space.upper(axis));
        }
        for (int cell = 0; cell < Arrays.stream(shape).reduce(1, Math::multiplyExact); cell++) {
          boolean supported = 3 * (cell % shape[0]) < 2 * shape[0];
          record.withArrayProperty("mean").add(value);
          record.withArrayProperty("standardError").add(supported ? 0.1 : 0.3);
          record.withArrayProperty("supported").add(supported);
        }
        action.accept(record);
      }
      Random random = new Random(1);
      for (int sensor = 0; output == Output.RESIDUALS && sensor < sensors; sensor++) {
        ObjectNode residual = record.deepCopy().put("sensor", name(sensor));
        for (int axis = 0; axis < shape.length; axis++) {
          double share = random.nextDouble() * (axis == 0 ? 0.66 : 1);
          residual
              .withArrayProperty("position")
              .add(space.lower(axis) + share * space.extent(axis));
        }
        action.accept(residual.put("value", value).put("expected", value + random.nextDouble()));
      }
    }
  }

  private static String hour(int hour) {
    return Configs.START.plusSeconds(3600L * hour).toString();
  }

  private static String name(int sensor) {
    return "station-" + (1000 + sensor);
  }

  private Path open(String yaml, int hours, int sensors, String view) throws IOException {
    Config config = Configs.parse(yaml);
    List<List<String>> table = new ArrayList<>(List.of(List.of(COLUMNS.split(","))));
    for (int sensor = 0; sensor < sensors; sensor++) {
      String row =
          "%s,biased,0.625,5,%s,pressure,1.25,0.04,hPa,1,3,It has read 1.25 hPa too high since %s."
              .formatted(name(sensor), hour(2), hour(1));
      table.add(List.of(row.split(",")));
    }
    Path file =
        new Report(config, new MadeUp(config, hours, sensors), Atlas.around(config.space()))
            .write(folder.resolve("report.html"), List.of("All rows were used."), table);
    browser.open(file.toUri() + view);
    browser.awaitText("extent", "The replay has");
    browser.awaitPaint();
    return file;
  }

  @Test
  void theReadoutAndTheAddressFollowTheWindow() throws IOException {
    Path file = open(PLANT, 3, 40, "#at=300,300&window=" + hour(1));
    assertThat(browser.text("detail-value")).isEqualTo("1,014.25 hPa");
    new Actions(browser.driver).moveToElement(browser.element("map")).perform();
    browser.awaitText("readout", "1,014.25 ± 0.10 hPa");
    browser.element("time").sendKeys(Keys.END);
    assertThat(browser.text("readout")).contains("1,015.25 ± 0.10 hPa");
    browser.awaitAddress("window=" + hour(2));
    browser.driver.navigate().back();
    browser.awaitText("detail-value", "1,014.25 hPa");

    browser.open(file.toUri() + "#at=300,300&window=" + hour(9));
    browser.awaitText("map-note", "does not hold a window that starts at 2024-03-10 09:00 UTC");
    assertThat(browser.text("detail-value")).isEqualTo("–");
  }

  @Test
  void theTableIsInPlainWordsAndFitsAPhone() throws IOException {
    open(PLANT, 3, 40, "");
    assertThat(browser.texts("#sensor-table th")).contains("Uptime", "Windows in doubt");
    assertThat(browser.texts("#sensor-table tbody tr").get(0))
        .contains("62.5%", "2024-03-10 02:00 UTC", "1.25 hPa", "since 2024-03-10 01:00 UTC");
    assertThat(browser.texts(".axis")).containsExactly("easting_m →", "northing_m →");
    browser.assertAccessible();
    browser.screenshot("plant");

    browser.phone();
    browser.driver.findElement(By.cssSelector("#sensor-table button")).sendKeys(Keys.ENTER);
    browser.awaitText("detail-name", name(0));
    browser.assertFits("section, .scroll");
    browser.assertAccessible();
  }

  @Test
  void aRiversAxesAreNamed() throws IOException {
    open(
        PLANT
            .replace("easting_m, northing_m", "river_km")
            .replace("bounds: [[0, 900], [0, 600]]", "geometry: interval, bounds: [[0, 90]]")
            .replace("[30, 20]", "[30]"),
        3,
        10,
        "");
    assertThat(browser.texts(".axis")).containsExactly("river_km →", "pressure (hPa) →");
    browser.screenshot("river");
  }

  /** The lightness, from 0 to 100, along a short line of the map at a share of its width. */
  private static List<Double> lightness(double across) {
    Object found =
        browser.run(
            """
            const canvas = document.querySelector('#map canvas');
            const { data } = canvas.getContext('2d').getImageData(canvas.width * arguments[0], canvas.height * 0.47, 18, 1);
            return d3.range(18).map(i => d3.lab(d3.interpolateRgb('white', d3.rgb(...data.slice(4 * i, 4 * i + 3)))(data[4 * i + 3] / 255)).l);
            """,
            across);
    return ((List<?>) found).stream().map(one -> ((Number) one).doubleValue()).sorted().toList();
  }

  @Test
  void anUnsupportedErrorIsHatchedAndNeverPale() throws IOException {
    open(PLANT, 1, 40, "#error=1&sensors=0");
    List<Double> supported = lightness(0.25);
    List<Double> unsupported = lightness(0.85);
    assertThat(unsupported.get(17)).isLessThan(supported.get(9));
    assertThat(unsupported.get(17) - unsupported.get(0)).isGreaterThan(3);
    assertThat(browser.text("symbols")).startsWith("Hatched");
    browser.screenshot("errors");
  }

  @Test
  void townsNamesLieOverTheSensorsDots() throws IOException {
    open(CITY, 1, 1000, "#sensors=0");
    browser.run(
        """
        const pen = CanvasRenderingContext2D.prototype;
        window.drawn = [];
        for (const name of ['arc', 'fillText']) {
          const draw = pen[name];
          pen[name] = function (...given) { drawn.push(name === 'arc' ? 'dot' : given[0]); draw.apply(this, given); };
        }
        """);
    browser.assertRedraws(() -> browser.element("sensors").click());
    List<?> drawn = (List<?>) browser.run("return drawn");
    assertThat(drawn.lastIndexOf("dot")).isPositive().isLessThan(drawn.lastIndexOf("Albuquerque"));
  }

  @Test
  void aYearOfAThousandSensorsStaysSmallAndSaysWhatItLacks() throws IOException {
    Path file = open(CITY.replace("[30, 20]", "[160, 120]"), 8760, 1000, "");
    assertThat(Files.size(file)).isLessThan(20_000_000);
    System.out.printf("A year's report of 1,000 sensors has %,d bytes.%n", Files.size(file));
    assertThat(browser.text("extent"))
        .contains("8,760 windows", "of the windows, spread evenly", "thinned from 160 × 120");
    assertThat(browser.texts("#sensor-table tbody tr")).hasSize(1000);
    browser.element("time").sendKeys(Keys.END);
    assertThat(browser.text("when")).isEqualTo("2025-03-09 23:00 UTC");
  }

  @ParameterizedTest
  @CsvSource({"8.27, 11.69", "8.5, 11"})
  void printsWholeOnA4AndLetter(double width, double height) throws IOException {
    open(PLANT, 3, 40, "#error=1&sensors=0");
    Map<String, Object> printed =
        browser.driver.executeCdpCommand(
            "Page.printToPDF", Map.of("paperWidth", width, "paperHeight", height));
    try (PDDocument pdf =
        Loader.loadPDF(Base64.getDecoder().decode((String) printed.get("data")))) {
      assertThat(new PDFTextStripper().getText(pdf).replaceAll("\\s", ""))
          .contains(IntStream.range(0, 40).mapToObj(ReportTest::name).toList())
          .contains("Evidence", "Allrowswereused.");
      // A map that has lost a side no longer has its bounds' shape.
      BufferedImage page = new PDFRenderer(pdf).renderImage(0);
      int across = longestRun(page, true);
      assertThat(across).isGreaterThan(page.getWidth() * 2 / 3);
      assertThat((double) across / longestRun(page, false)).isBetween(1.45, 1.55);
    }
  }

  /** The most pixels of the error map's warm colours in any one row, or column. */
  private static int longestRun(BufferedImage page, boolean inRows) {
    int most = 0;
    for (int line = 0; line < (inRows ? page.getHeight() : page.getWidth()); line++) {
      int first = -1;
      for (int at = 0, missed = 0; at < (inRows ? page.getWidth() : page.getHeight()); at++) {
        Color colour = new Color(inRows ? page.getRGB(at, line) : page.getRGB(line, at));
        missed = colour.getRed() > colour.getBlue() + 30 ? 0 : missed + 1;
        first = missed > 10 ? -1 : first < 0 && missed == 0 ? at : first;
        most = missed == 0 ? Math.max(most, at - first + 1) : most;
      }
    }
    return most;
  }
}
