package io.fieldstream.input.survey;

import io.fieldstream.config.Config;
import io.fieldstream.config.Following;
import io.fieldstream.config.Questions;
import io.fieldstream.input.files.Part;
import io.fieldstream.input.table.Coordinates;
import io.fieldstream.input.table.Row;
import io.fieldstream.input.table.Text;
import io.fieldstream.question.period.Size;
import io.fieldstream.space.Space;
import io.fieldstream.window.Windows;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.Month;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;

/** A commented config for some files. Each {@code add} method writes its sections, in order. */
public final class Draft {
  /** The wander of a satellite fix, in km. */
  private static final double USUAL_SNAP = 0.03;

  private static final int MANY_WINDOWS = 2000;

  private final Keys keys = new Keys();
  private final Sources sources;
  private final Roles roles;
  private final String name;

  /** The sections after {@code input} and {@code locations}. */
  private final StringBuilder yaml = new StringBuilder();

  private String zone;

  private Draft(String name, List<Part> readings, List<Part> lists, Hints hints) {
    this.name = name;
    zone = hints.zone();
    sources = Sources.of(readings, lists, hints, keys);
    roles = new Roles(sources, hints, keys);
  }

  /**
   * Drafts a config.
   *
   * @param name the file or folder that the network is named after
   * @throws io.fieldstream.input.table.InputException if the files leave something open that must
   *     not be guessed
   */
  public static Draft of(String name, List<Part> readings, List<Part> lists, Hints hints) {
    return of(name, readings, lists, hints, List.of());
  }

  /** The same with backgrounds, each given as FILE or VARIABLE=FILE. */
  public static Draft of(
      String name, List<Part> readings, List<Part> lists, Hints hints, List<String> backgrounds) {
    Draft draft = new Draft(name, readings, lists, hints);
    Extent extent = draft.measure();
    Region region = new Region(extent.sites(), draft.roles.position.degrees());
    QuantityGuess.writeMarks(draft.roles, extent.spreads, draft.keys);
    if (OtherUnits.write(draft.roles, extent.spreads, draft.keys)) {
      extent = draft.read();
    }
    draft.addWindow(extent.pace);
    draft.addSpace(region);
    Config sofar = draft.parse(draft.yaml.toString());
    Space space = sofar.space();
    double spacing = region.spacing(space);
    draft.addSnap(extent.jitter, spacing);
    draft.addQuantities(extent);
    draft.addCovariance(spacing, region.width(space));
    draft.addField(region.sites(), sofar, backgrounds);
    region.doubt(draft.keys);
    extent.doubt(draft.keys);
    return draft;
  }

  /** Reads the files under the keys so far; once more, if that shows their zone. */
  private Extent measure() {
    writeDrop();
    if (!roles.markWords.isEmpty()) {
      keys.input.put("missing", Keys.list(roles.markWords), "");
    }
    Extent extent = read();
    if (!roles.time.zoneless() || !zone.isEmpty()) {
      return extent;
    }
    return inZone(extent);
  }

  private Extent read() {
    String anywhere =
        roles.position.degrees()
            ? "{geometry: sphere}"
            : "{geometry: "
                + flatGeometry()
                + ", bounds: ["
                + "[-1e99, 1e99], ".repeat(roles.position.axes().size())
                + "]}";
    return new Extent(
        sources, parse("window: all\nspace: " + anywhere), roles.position.tolerance());
  }

  private Extent inZone(Extent extent) {
    zone = extent.audit.repeatedHour().flatMap(Draft::zoneThatRepeats).orElse("");
    if (zone.isEmpty()) {
      keys.doubt(
          "The times name no zone, and are taken as UTC. If they are local, set input.zone.");
      return extent;
    }
    keys.input.put("zone", zone, "an hour comes twice, as it does there in autumn");
    keys.doubt("The times are local. They are taken as those of " + zone + ": check input.zone.");
    return measure();
  }

  /** Europe's clocks all go back at once, so the hour that repeats tells the zone. */
  private static Optional<String> zoneThatRepeats(Instant local) {
    ZonedDateTime time = local.atZone(ZoneOffset.UTC);
    return time.getMonth() == Month.OCTOBER && time.getHour() > 0
        ? Optional.of(
            List.of("Europe/London", "Europe/Berlin", "Europe/Athens").get(time.getHour() - 1))
        : Optional.empty();
  }

  private void writeDrop() {
    if (!roles.drop.isEmpty()) {
      keys.input.put("drop", Keys.map(roles.drop), "rows with these values are left out");
    }
  }

  private Config parse(String rest) {
    return Config.parse(head() + rest, Path.of("the draft"));
  }

  private String head() {
    String stem =
        name.replaceFirst("\\..*", "")
            .replaceAll("[^A-Za-z0-9]+", "-")
            .replaceAll("^-|-$", "")
            .toLowerCase(Locale.ROOT);
    return "name: "
        + (stem.isEmpty() || stem.length() > 100 ? "network" : stem)
        + "\n\n# Covariances use the samples that have them all.\n"
        + variables()
        + "\n"
        + keys.input
        + keys.locations;
  }

  private String variables() {
    return "variables: "
        + Keys.list(roles.variables.stream().map(VariableGuess.Variable::name).toList());
  }

  private void addWindow(Pace pace) {
    Optional<String> size = pace.window().or(pace::windowOfLatest);
    if (size.isEmpty()) {
      line(
          "\n"
              + "# Most sensors report once, so there is one window. For a live feed, use such as"
              + " {size: 1h, grace: auto, revise: 7d}.");
      line("window: all");
      if (pace.span() > Pace.length("2d")) {
        keys.doubt(
            "Most sensors report once, so readings up to "
                + Pace.inWords(Duration.ofMillis(pace.span()))
                + " apart go into one map. Set a window.size, or replay with --from and --to.");
      }
      return;
    }
    List<String> settings = new ArrayList<>(List.of("size: " + size.get()));
    if (!zone.isEmpty() && Pace.length(size.get()) >= Pace.length("1d")) {
      settings.add("zone: " + Keys.scalar(zone));
    }
    long count = pace.count(size.get());
    if (pace.interval().isEmpty()) {
      keys.doubt(
          "Most sensors report once, and some long before the rest. The last window leaves those"
              + " out.");
    }
    line(
        String.format(
            Locale.ROOT,
            "\n# A sensor typically reports %s. The files fill about %,d of these windows.",
            pace.interval().map(gap -> "every " + Pace.inWords(gap)).orElse("once"),
            count));
    line(
        "# Live, the grace follows the feed's delays, and for a week a later reading revises its"
            + " window.");
    settings.addAll(List.of("grace: auto", "revise: 7d"));
    line("window: {" + String.join(", ", settings) + "}");
    if (count > MANY_WINDOWS) {
      keys.doubt(
          String.format(
              Locale.ROOT,
              "There will be about %,d maps of each variable. For a first look, choose a period"
                  + " with --from and --to, or a longer window.size.",
              count));
    }
  }

  private void addSpace(Region region) {
    String latitude = roles.position.names().get(roles.position.names().size() - 1);
    if (region.holdsNullIsland()
        && sources.lists().isEmpty()
        && Coordinates.cellOf(latitude).equals(latitude)) {
      roles.drop.put(latitude, "0");
      writeDrop();
    }
    if (region.isGlobal()) {
      line("\n# The sensors span over half the globe. Distances are in km.");
      line("space: {geometry: sphere}");
      return;
    }
    line("\nspace:\n  geometry: " + flatGeometry());
    line("  bounds: " + region.bounds() + "  # the sites, with a margin for new ones");
    if (roles.position.degrees()) {
      line("  distance: great-circle  # so kernels are in km");
    }
  }

  private void addSnap(double jitter, double spacing) {
    if (roles.canSnap) {
      double usual = roles.position.degrees() ? Math.min(USUAL_SNAP, spacing / 20) : spacing / 100;
      String unit = roles.position.degrees() ? " km" : "";
      keys.input.put(
          "snap",
          rounded(Math.max(usual, 2 * jitter), 1),
          (jitter > 0 ? "positions wander by up to " + rounded(jitter, 2) + unit + "; " : "")
              + "a sensor's positions this close are one site");
    }
  }

  private void addQuantities(Extent extent) {
    ZoneId midnight = parse(yaml.toString()).input().cleaning().zone();
    Set<String> counters = QuantityGuess.writeCounters(roles, extent.spreads, midnight, keys);
    yaml.append(
        QuantityGuess.quantities(
            roles, extent.spreads, counters, extent.pace.window().isPresent(), keys));
  }

  private void addCovariance(double spacing, double across) {
    BigDecimal width =
        new BigDecimal(across > 0 ? Math.min(spacing, across / 4) : spacing, new MathContext(2));
    line(
        "\n"
            + "# The first ring holds about six neighbours of a typical site, in a network that is"
            + " wide enough.");
    line(
        "covariance:\n  kernels: "
            + IntStream.range(0, 4)
                .mapToObj(
                    ring -> "{ring: [" + times(width, ring) + ", " + times(width, ring + 1) + "]}")
                .toList());
    if (roles.variables.size() > 1) {
      line("\nsources: {statistic: lcov-norm, test: true}");
    }
  }

  private void addField(int sites, Config sofar, List<String> backgrounds) {
    line("\n# A map of each variable on a grid, and each sample beside what its neighbours imply.");
    line("field:");
    line("  model: learn  # finds its own scales and weights from the " + sites + " sites");
    line("  residuals: true");
    line("  fill: true  # a value for every known site, also while its sensor is silent or faulty");
    if (!(sofar.windows() instanceof Windows.All)) {
      line("  grids: on-demand  # any window's map is drawn when it is asked for");
    }
    if (!(sofar.windows() instanceof Windows.All) && !sofar.input().sensor().isEmpty()) {
      line("  hindsight: true  # a gap is filled again, and better, once its sensor is back");
      line("  forecast: " + Following.usualLeads(sofar.windows()));
    }
    if (!backgrounds.isEmpty()) {
      String key = "  background: ";
      line(
          key
              + BackgroundGuess.of(
                  backgrounds, sofar.variables(), value -> parse(yaml + key + value), keys)
              + "  # how far to trust it is learned");
    }
    roles.elevation.ifPresent(
        column -> {
          line(
              "  # Height often explains much. A grid then needs its own heights, in"
                  + " grid-covariates.");
          line("  # " + Keys.comment("covariates: " + Keys.list(List.of(column))));
        });
    yaml.append(CalibrationGuess.section(roles, keys));
    line("\n# Tells of faulty and silent sensors.");
    line(
        "# To be told in a chat: alerts: {webhook: 'https://...', link: 'http://127.0.0.1:8080/'}");
    line("alerts: {}");
    questions(sofar);
  }

  private void questions(Config sofar) {
    List<Size> sizes =
        sofar.windows() instanceof Windows.All || sofar.input().sensor().isEmpty()
            ? List.of()
            : Questions.usualSizes(sofar.windows());
    if (!sizes.isEmpty()) {
      line(
          "\n"
              + "# Each sensor's, point's and area's means by the calendar of a zone, such as"
              + " Europe/Berlin.");
      line(
          "periods: {sizes: "
              + sizes
              + ", zone: "
              + (zone.isEmpty() ? "UTC" : Keys.scalar(zone))
              + "}");
    }
    line("\n# For districts, add to field:  areas: districts.geojson  and  population: people.csv");
    line("# For limits, add to a quantity:  thresholds: [35, 75]  or  bands: us-aqi");
    line(
        "# "
            + Keys.comment(
                "warnings: [{variable: "
                    + Keys.scalar(sofar.variables().get(0))
                    + ", above: 75}]"));
  }

  private String flatGeometry() {
    return List.of("interval", "rectangle", "box").get(roles.position.axes().size() - 1);
  }

  private static String times(BigDecimal width, int factor) {
    return width.multiply(BigDecimal.valueOf(factor)).stripTrailingZeros().toPlainString();
  }

  private static String rounded(double number, int digits) {
    return times(BigDecimal.valueOf(number).round(new MathContext(digits, RoundingMode.UP)), 1);
  }

  private void line(String text) {
    yaml.append(text).append('\n');
  }

  /** What was guessed, then what the user should check, in lines. */
  public List<String> remarks() {
    List<String> lines = new ArrayList<>(List.of("Guessed:", "  " + variables()));
    keys.input.lines().forEach(line -> lines.add("  input." + line));
    keys.locations.lines().forEach(line -> lines.add("  locations." + line));
    yaml.toString()
        .lines()
        .filter(line -> line.startsWith("window:"))
        .forEach(line -> lines.add("  " + line));
    keys.doubts.forEach(doubt -> lines.add("Check: " + doubt));
    return lines;
  }

  /** The config. */
  @Override
  public String toString() {
    StringBuilder text = new StringBuilder();
    text.append(
        String.format(
            Locale.ROOT,
            "# Drafted from %s, %,d %s. Each comment says what was guessed; docs/config.md has"
                + " every key.\n",
            Keys.comment(Text.printable(name)),
            roles.table.count(),
            roles.table.names().contains(Row.VALUE) ? "cells" : "rows"));
    keys.doubts.forEach(doubt -> text.append("# Check: ").append(Keys.comment(doubt)).append('\n'));
    return text.append(head()).append(yaml).toString();
  }
}
