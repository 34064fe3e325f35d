package io.fieldstream.web;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.sun.net.httpserver.HttpServer;
import io.fieldstream.Configs;
import io.fieldstream.Hamlet;
import io.fieldstream.config.Config;
import io.fieldstream.runtime.Jvm;
import io.fieldstream.runtime.broker.EmbeddedBroker;
import io.fieldstream.runtime.replay.KeptSideData;
import io.fieldstream.runtime.topics.Reset;
import io.fieldstream.runtime.topics.TopicSetup;
import io.fieldstream.step.task.BackgroundSource;
import io.fieldstream.wire.Codec;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.By;
import org.openqa.selenium.Keys;

/** An operator's day, in a real browser, with a webhook that is set up wrongly at first. */
class OperatorTest {
  private static final String LIAR = "<b>*roof*/1";
  private static final int HOURS = 20;
  private static final String[] KEPT = {
    "hamlet.notes", "hamlet.backgrounds", "hamlet.background-files"
  };

  @RegisterExtension private static final Browser browser = new Browser();
  @TempDir private Path folder;

  /** Its last hour is the present one. Incidents of the last six are news. */
  private final Hamlet hamlet =
      new Hamlet(Instant.now().truncatedTo(ChronoUnit.HOURS).minusSeconds(3600L * HOURS), 1);

  private final List<JsonNode> received = new CopyOnWriteArrayList<>();
  private final AtomicBoolean hookWorks = new AtomicBoolean();
  private Site site;
  private JsonNode runs;

  private JsonNode api(String route) {
    return Site.json(
        Site.get(
            site.web.url() + "api/" + route + (route.contains("?") ? "&" : "?") + "token=secret"));
  }

  private HttpResponse<String> post(String route, String body) {
    return Site.post(
        site.web.url() + "api/" + route, body.getBytes(UTF_8), "Authorization", "Bearer secret");
  }

  /**
   * Sends an hour. The liar reads too high in hours 15 to 17, and the last three sensors stop at
   * 13.
   */
  private void send(int hour) {
    post(
        "readings",
        IntStream.range(0, Hamlet.SENSORS)
            .filter(s -> s < 13 || hour < 13 || (s == 13 && hour >= 17))
            .mapToObj(
                s ->
                    hamlet.reading(
                        s == 5 ? LIAR : "s" + s,
                        s,
                        hour,
                        s == 5 && hour >= 15 && hour < 18 ? 40 : 0))
            .collect(Collectors.joining(",", "[", "]")));
  }

  private List<JsonNode> told(String reason) {
    return received.stream().filter(one -> one.path("reason").asText().equals(reason)).toList();
  }

  @Test
  void goesFromTheWebhooksMessageToTheEndOfTheIncident() throws IOException {
    HttpServer hook = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
    hook.createContext(
        "/",
        exchange -> {
          JsonNode message = Codec.parse(exchange.getRequestBody().readAllBytes());
          boolean works = hookWorks.get();
          if (works) {
            received.add(message);
          }
          exchange.sendResponseHeaders(works ? 204 : 400, -1);
          exchange.close();
        });
    hook.start();
    Config config =
        Configs.parse(
            Hamlet.YAML.replace(
                    "fill: true",
                    "points: '"
                        + Files.writeString(folder.resolve("points.csv"), "id,x,y\nschool,2,1\n")
                        + "', background: {a: '"
                        + Files.createDirectory(folder.resolve("runs"))
                        + "'}")
                + "alerts: {webhook: 'http://127.0.0.1:"
                + hook.getAddress().getPort()
                + "/'}\n"
                + "warnings: [{variable: b, above: 54}]");
    Files.writeString(folder.resolve("runs/early.csv"), run(0, 9, 0));
    try (EmbeddedBroker broker = new EmbeddedBroker(folder.resolve("kafka"), 0, false)) {
      try (Site first = new Site(config, broker.cluster(), folder.resolve("state"), "secret")) {
        site = first;
        assertThat(api("backgrounds").findValuesAsText("file"))
            .as("before any window")
            .containsExactly("early.csv");
        IntStream.range(0, 19).forEach(this::send);
        mendsTheWebhook();
        sendsLateRuns();
        seesWhatIsWrong();
        mutesAndRecordsTheRepair();
        seesTheRejectedRows();
      }
      int before = received.size();
      try (Site second = new Site(config, broker.cluster(), folder.resolve("state"), "secret")) {
        site = second;
        assertThat(api("incidents").findValuesAsText("reason"))
            .as("at once after a start")
            .contains("silent", "limit");
        assertThat(api("notes")).hasSize(2);
        assertThat(api("backgrounds")).as("no file is sent again").isEqualTo(runs);
        send(20);
        post("readings", Configs.readingAt("fast", Instant.now().plusSeconds(3590), 1, 1, 20, 50));
        Jvm.await(
            "the next window",
            () -> api("fits?window=" + hamlet.at(19)).at("/0/final").asBoolean());
        assertThat(Instant.parse(api("fits").at("/0/windowStart").asText()))
            .isBefore(Instant.now());
        assertThat(received.subList(before, received.size()))
            .noneMatch(one -> one.path("reason").asText().equals("limit"));
        assertThat(told("limit"))
            .singleElement()
            .matches(one -> one.path("text").asText().contains("school"));
      }
      KeptSideData kept = new KeptSideData(config, broker.cluster(), "hamlet.readings");
      assertThat(kept.notes().sensors()).containsExactly(LIAR);
      BackgroundSource backgrounds = kept.backgrounds(folder);
      assertThat(
              IntStream.of(0, 11, 13, 15)
                  .mapToObj(
                      hour ->
                          backgrounds
                              .at("a", config.windows().last(hamlet.at(hour).toEpochMilli()))
                              .isNone()))
          .as("what a replay of the topic is given")
          .containsExactly(false, false, false, true);
      try (TopicSetup setup = new TopicSetup(broker.cluster(), config)) {
        assertThat(new Reset(setup, false).doomed()).doesNotContain(KEPT);
        assertThat(new Reset(setup, true).doomed()).contains(KEPT);
      }
    } finally {
      hook.stop(0);
    }
  }

  private void mendsTheWebhook() {
    browser.open(site.web.url() + "?token=secret");
    browser.awaitText("incidents", "The webhook keeps failing (HTTP 400)");
    browser.element("test-webhook").click();
    browser.awaitText("webhook-answer", "HTTP 400");
    hookWorks.set(true);
    browser.element("test-webhook").click();
    browser.awaitText("webhook-answer", "took it");
    assertThat(told("test")).hasSize(1);
    Jvm.await(
        "the kept incidents",
        () -> !told("bias").isEmpty() && !browser.text("incidents").contains("webhook"));
  }

  /** A model's run of some hours, both included, on a grid that starts at some x. */
  private String run(int from, int to, int left) {
    return IntStream.range(4 * from, 4 * to + 4)
        .mapToObj(
            i -> hamlet.at(i / 4) + "," + (left + i % 2 * 3) + "," + i % 4 / 2 * 3 + "," + i % 3)
        .collect(Collectors.joining("\n", "time,x,y,a\n", "\n"));
  }

  private String background(int hour) {
    return api("fits?variable=a&window=" + hamlet.at(hour)).at("/0/background").asText();
  }

  private void sendsLateRuns() throws IOException {
    browser.awaitText("notices", "The background of a ends at");
    assertThat(List.of(background(9), background(10))).containsExactly("used", "missing");

    Files.writeString(folder.resolve("runs/late.csv"), run(10, 11, 0));
    Path elsewhere = Files.writeString(folder.resolve("runs/elsewhere.csv"), run(10, 11, 50));
    assertThat(
            Site.post(site.web.url() + "api/backgrounds", run(12, 13, 0).getBytes(UTF_8))
                .statusCode())
        .isEqualTo(401);
    assertThat(post("backgrounds", run(12, 13, 50)).body())
        .contains("another region")
        .doesNotContain("/run/");
    assertThat(Site.json(post("backgrounds?name=noon.csv", run(12, 13, 0))).path("to").asText())
        .isEqualTo(hamlet.at(13).toString());
    browser.awaitText("notices", "elsewhere.csv: it is for another region");
    Files.delete(elsewhere);
    Jvm.await(
        "the revisions", () -> background(11).equals("used") && background(13).equals("used"));
    Jvm.await("the end of the notice", () -> !browser.text("notices").contains("another region"));
    runs = api("backgrounds");
  }

  private void seesWhatIsWrong() throws IOException {
    browser.awaitText("incidents", "1 of its 3 sensors are back");
    assertThat(browser.text("incidents"))
        .contains("s13 (back)", "since " + hamlet.at(12).toString().substring(0, 10));
    browser.awaitText("visits", "3 sensors");
    assertThat(browser.texts("#visits tbody td:nth-child(-n+2)"))
        .containsExactly(LIAR, "biased", "s14", "silent", "s15", "silent");
    assertThat(api("sensors?sensor=s14").at("/0/since").asText())
        .isEqualTo(hamlet.at(12).toString());
    assertThat(api("frame?variable=a&window=" + hamlet.at(14)).path("sensors"))
        .filteredOn(sensor -> sensor.path(4).asInt() == 2)
        .hasSize(3);
    browser.open(told("bias").get(0).path("link").asText());
    browser.awaitText("detail-name", LIAR);
    browser.awaitText("condition", "Now biased in b");
    Jvm.await("the plot", () -> !browser.texts("#detail-chart svg").isEmpty());
    browser.awaitText("detail-text", "not believed");
    assertThat(browser.driver.getCurrentUrl()).contains("variable=b", "window=" + hamlet.at(15));
    browser.screenshot("fault");
  }

  private void save(String action, int from, String text) {
    browser
        .driver
        .findElement(By.cssSelector("#note-editor:not([open]) summary, #note-text"))
        .click();
    Jvm.await(
        "the form",
        () ->
            !browser.text("note-meaning").isEmpty() && browser.element("note-text").isDisplayed());
    browser.driver.findElement(By.cssSelector("#note-action [value=" + action + "]")).click();
    browser.awaitPaint();
    browser.run(
        "document.getElementById('note-from').value = arguments[0]",
        from < 0 ? "" : hamlet.at(from).toString().substring(0, 16));
    browser.element("note-text").sendKeys(text, Keys.ENTER);
  }

  private void mutesAndRecordsTheRepair() throws IOException {
    save("mute", -1, "<i>On my way");
    browser.awaitText("note-answer", "from is missing");
    assertThat(browser.element("note-from").getDomAttribute("aria-invalid")).isEqualTo("true");
    browser.assertAccessible();
    browser.screenshot("note");
    save("mute", 17, "");
    browser.awaitText("own-notes", "<i>On my way");
    browser.awaitText("condition", "Now muted");
    Jvm.await(
        "the revision",
        () -> api("fits?variable=b&window=" + hamlet.at(17)).at("/0/revision").asInt() == 1);
    save("serviced", 18, "New inlet");
    browser.awaitText("note-log", "New inlet");
    send(19);
    Jvm.await("the end", () -> told("bias").size() == 2);
    assertThat(told("bias").get(1).path("text").asText())
        .startsWith("Closed.")
        .contains("serviced");
    browser.driver.findElement(By.cssSelector("#incident-state [value=ended]")).click();
    Jvm.await(
        "the ended incident",
        () ->
            browser.texts("#incidents .ended b").stream()
                .anyMatch(text -> text.matches("Ended .*: bias from .*")));
    browser.driver.findElement(By.cssSelector("#note-log td:last-child button")).click();
    browser.awaitText("note-log", "withdrawn");
    assertThat(Site.post(site.web.url() + "api/notes", "{}".getBytes(UTF_8)).statusCode())
        .isEqualTo(401);
    assertThat(post("notes", "{\"id\": \"none\", \"withdrawn\": true}").statusCode())
        .isEqualTo(404);
  }

  private void seesTheRejectedRows() throws IOException {
    post("readings", "id,time,x,y,a,b\n" + "lost,noon,1,1,20,<u>\n".repeat(60));
    Jvm.await("the incident", () -> !told("rejected").isEmpty());
    browser.awaitText("visits", "all rows rejected");
    browser.awaitText("rejected-of", "60 rows");
    Jvm.await("the rows", () -> browser.texts("#rejected-rows tbody tr").size() == 60);
    assertThat(browser.texts("#rejected-groups td")).startsWith("bad-time", "lost", "60");
    assertThat(browser.text("rejected-rows")).contains("<u>");
    assertThat(new String(browser.download("rejected-csv", "hamlet-rejected.csv"), UTF_8).lines())
        .hasSize(61);
    assertThat(api("rejected?sensor=s1")).isEmpty();
    browser.screenshot("rejected");
    browser.phone();
    browser.assertFits(".wide .scroll");
  }
}
