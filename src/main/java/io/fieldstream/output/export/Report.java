package io.fieldstream.output.export;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.fieldstream.config.Config;
import io.fieldstream.kriging.Quantity;
import io.fieldstream.output.raster.Atlas;
import io.fieldstream.output.raster.Frame;
import io.fieldstream.output.raster.Scale;
import io.fieldstream.wire.Advice;
import io.fieldstream.wire.Output;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.zip.GZIPOutputStream;

/**
 * A replay's results as one page that needs no server and no network. It holds a {@link Selection}
 * of the windows, and says what it left out.
 */
public final class Report {
  /** The most windows that a report shows. */
  public static final int MOST_WINDOWS = 120;

  private static final int ROWS = 1000;
  private static final int EXAMPLES = 5;

  /** The largest complete table that the page holds, as it is and zipped. */
  private static final long TABLE_BYTES = 30_000_000;

  private static final int ZIPPED_TABLE_BYTES = 3_500_000;
  private static final Pattern SLOT = Pattern.compile("\\{\\{([a-z0-9.-]+)}}");
  private static final Pattern IMPORT = Pattern.compile("from \"\\./([a-z-]+\\.js)\"");

  private final Config config;
  private final ReportSource source;
  private final Atlas atlas;
  private final Selection selection;
  private final Map<String, List<Frame>> frames;
  private final ArrayNode calibration = JsonNodeFactory.instance.arrayNode();
  private final ArrayNode siting = JsonNodeFactory.instance.arrayNode();
  private final ObjectNode complete = JsonNodeFactory.instance.objectNode();

  /** Reads what the page will show. */
  public Report(Config config, ReportSource source, Atlas atlas) throws IOException {
    this.config = config;
    this.source = source;
    this.atlas = atlas;
    selection = new Selection(config, source);
    source.forEach(Output.CALIBRATION, calibration::add);
    frames =
        selection.frames.stream()
            .collect(Collectors.groupingBy(Frame::variable, TreeMap::new, Collectors.toList()));
  }

  /** Each variable's one scale, for all its windows. */
  public Map<String, Scale> scales() {
    Map<String, Scale> scales = new HashMap<>();
    frames.forEach(
        (variable, all) -> {
          if (all.stream().anyMatch(Frame::hasValues)) {
            scales.put(variable, Scale.of(all, Scale.quantityOf(config, variable)));
          }
        });
    return scales;
  }

  /**
   * Works out where sensors should go. Returns the file that has it too, if there is any advice.
   */
  public Optional<Path> addSiting(UsedFolder folder) throws IOException {
    config
        .variables()
        .forEach(
            variable ->
                siting.addAll(source.siting(variable, SitingTable.references(calibration))));
    if (siting.isEmpty()) {
      return Optional.empty();
    }
    Path file = folder.claim(SitingTable.FILE);
    try (OutputStream out = Files.newOutputStream(file)) {
      SitingTable.write(config.space(), siting, out);
    }
    return Optional.of(file);
  }

  /** Names the complete table's files, the long form first, and takes that in if it has room. */
  public void addTable(List<Path> files) throws IOException {
    files.forEach(
        file -> complete.withArrayProperty("files").add(String.valueOf(file.getFileName())));
    if (files.isEmpty() || Files.size(files.get(0)) > TABLE_BYTES) {
      return;
    }
    ByteArrayOutputStream zipped = new ByteArrayOutputStream();
    try (OutputStream out = new GZIPOutputStream(zipped, 1 << 16)) {
      Files.copy(files.get(0), out);
    }
    if (zipped.size() <= ZIPPED_TABLE_BYTES) {
      complete.put("zipped", Base64.getEncoder().encodeToString(zipped.toByteArray()));
    }
  }

  /**
   * Writes the page, and returns its file.
   *
   * @param summary what the replay printed
   * @param sensors the sensors' table, its header first, as plain text; empty if there is none
   */
  public Path write(Path file, List<String> summary, List<List<String>> sensors)
      throws IOException {
    ObjectNode data =
        JsonNodeFactory.instance
            .objectNode()
            .put("summary", String.join("\n", summary))
            .put("windows", selection.windows.size())
            .put("fullest", selection.fullest)
            .put("stride", selection.stride)
            .put("sensorCount", Math.max(0, sensors.size() - 1));
    selection.windows.stream().findFirst().ifPresent(start -> data.put("first", start));
    selection.windows.stream().reduce((a, b) -> b).ifPresent(start -> data.put("last", start));
    data.set("about", Page.about(config));
    data.set("atlas", Page.ground(config, atlas, selection.mostCells));
    addStatuses(data.putObject("statuses"));
    ArrayNode list = data.putArray("frames");
    Map<String, Scale> scales = scales();
    frames.values().forEach(all -> all.forEach(frame -> list.add(pack(frame, false, scales))));
    ArrayNode forecasts = data.putArray("forecasts");
    selection.forecasts.forEach(
        (lead, all) -> {
          for (Frame frame : all) {
            ObjectNode json = pack(frame, true, scales).put("lead", lead);
            forecasts.add(
                json.put("target", Page.ahead(config, json.path("window").asText(), lead)));
          }
        });
    data.put("leadsHeld", selection.forecasts.size());
    data.set("complete", complete.put("filled", Output.of(config).contains(Output.FILLED)));
    Map<String, JsonNode> scores = new LinkedHashMap<>();
    source.forEach(
        Output.SCORES,
        score ->
            scores.put(
                score.path("variable") + "/" + score.path("task") + score.path("lead"), score));
    data.putArray("scores").addAll(scores.values());
    data.set("calibration", calibration);
    data.set("siting", siting);
    ArrayNode table = data.putArray("sensors");
    sensors.stream().limit(ROWS + 1).forEach(row -> row.forEach(table.addArray()::add));
    addIncidents(data);
    addRejections(data.putObject("rejected"));
    // With every < escaped, no text of the user's can end the script element that holds it.
    Map<String, String> slots =
        Map.of("data", data.toString().replace("<", "\\u003c"), "modules", importMap());
    String template = file("report.html");
    try (Writer out = new OutputStreamWriter(Files.newOutputStream(file), UTF_8)) {
      int done = 0;
      for (MatchResult slot : SLOT.matcher(template).results().toList()) {
        out.write(template, done, slot.start() - done);
        out.write(
            slots.containsKey(slot.group(1)) ? slots.get(slot.group(1)) : file(slot.group(1)));
        done = slot.end();
      }
      out.write(template.substring(done));
    }
    return file;
  }

  private ObjectNode pack(Frame frame, boolean isForecast, Map<String, Scale> scales) {
    Quantity quantity = Scale.quantityOf(config, frame.variable());
    ObjectNode json = selection.pack(frame, isForecast);
    Scale own = Scale.of(List.of(frame), quantity);
    Scale usual = scales.getOrDefault(frame.variable(), own);
    json.set("scale", (isForecast ? usual.holding(own, quantity) : usual).toJson());
    return json.set("ownScale", own.toJson());
  }

  private void addStatuses(ObjectNode statuses) throws IOException {
    source.forEach(
        Output.FITS,
        fit -> {
          ObjectNode status = statuses.withObjectProperty(fit.path("status").asText());
          status.put("count", status.path("count").asLong() + 1);
          status.put("description", fit.path("description").asText());
        });
  }

  private void addIncidents(ObjectNode data) throws IOException {
    ArrayNode rows = data.putArray("incidents");
    Map<String, ObjectNode> ids = new HashMap<>();
    source.forEach(
        Output.INCIDENTS,
        incident -> {
          String id = incident.path("id").asText();
          ObjectNode row = ids.get(id);
          if (row == null && incident.path("active").asBoolean()) {
            ids.put(
                id,
                ids.size() < ROWS
                    ? rows.addObject()
                        .setAll(
                            incident
                                .<ObjectNode>deepCopy()
                                .retain("since", "onset", "reason", "variable", "sensors", "text"))
                    : data.objectNode());
          } else if (row != null && incident.path("active").asBoolean()) {
            row.put("latest", incident.path("text").asText());
          } else if (row != null) {
            row.put("ended", incident.path("windowStart").asText(""))
                .put("ending", incident.path("text").asText());
          }
        });
    data.put("incidentCount", ids.size()).put("watched", config.alerts().isPresent());
  }

  private void addRejections(ObjectNode reasons) throws IOException {
    source.forEach(
        Output.REJECTED,
        rejection -> {
          String name = rejection.path("reason").asText();
          ObjectNode reason = reasons.withObjectProperty(name);
          reason.put("count", reason.path("count").asLong() + 1);
          if (reason.withArrayProperty("examples").size() < EXAMPLES) {
            reason.put(
                "advice", Advice.of(name, config).replaceFirst(" `fieldstream reset`.*", ""));
            reason
                .withArrayProperty("examples")
                .add(rejection.path("origin").asText() + ": " + rejection.path("detail").asText());
          }
        });
  }

  /** The page's own scripts, as data URLs that import each other by bare names. */
  private static String importMap() {
    ObjectNode map = JsonNodeFactory.instance.objectNode();
    addModule("report.js", map.putObject("imports"));
    return map.toString();
  }

  private static void addModule(String name, ObjectNode imports) {
    if (!imports.has(name)) {
      String code = file(name);
      byte[] bare = IMPORT.matcher(code).replaceAll("from \"$1\"").getBytes(UTF_8);
      imports.put(name, "data:text/javascript;base64," + Base64.getEncoder().encodeToString(bare));
      IMPORT.matcher(code).results().forEach(found -> addModule(found.group(1), imports));
    }
  }

  private static String file(String name) {
    return Page.file(name).orElseThrow().replaceAll("//# sourceMappingURL=.*", "");
  }
}
