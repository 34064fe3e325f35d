package io.fieldstream.config;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.fieldstream.covariance.Kernel;
import io.fieldstream.faults.FaultRules;
import io.fieldstream.input.table.RowReader;
import io.fieldstream.kriging.Places;
import io.fieldstream.kriging.Quantity;
import io.fieldstream.space.Space;
import io.fieldstream.space.Tiling;
import io.fieldstream.window.Layout;
import io.fieldstream.window.SampleMode;
import io.fieldstream.window.Windows;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * Everything that a config file says. A section that is absent switches its outputs off.
 *
 * @param modelText the sections that shape the slow results, without their comments and layout
 */
public record Config(
    String name,
    List<String> variables,
    List<Quantity> quantities,
    List<String> covariates,
    Marks marks,
    InputConfig input,
    Optional<LocationsConfig> locations,
    Timing timing,
    SampleMode samples,
    Space space,
    double tile,
    Optional<BasisConfig> basis,
    Optional<CovarianceConfig> covariance,
    Optional<SourcesConfig> sources,
    Optional<FieldConfig> field,
    Optional<FaultRules> alerts,
    IncidentConfig incidents,
    OutputConfig output,
    DashboardConfig dashboard,
    Questions questions,
    String modelText) {

  /** Reads a file, and builds its basis. */
  public static Config read(Path file) {
    return ConfigReader.read(load(file), file, true);
  }

  /**
   * Reads a file without its basis, field, sources and alerts, for programs that only send or
   * receive.
   */
  public static Config readWithoutModel(Path file) {
    return ConfigReader.read(load(file), file, false);
  }

  /** Reads a text as if it were that file. */
  public static Config parse(String yaml, Path file) {
    return ConfigReader.read(yaml, file, true);
  }

  private static String load(Path file) {
    try (InputStream in = Files.newInputStream(file)) {
      return new String(in.readNBytes(4_000_000), UTF_8);
    } catch (IOException e) {
      throw new ConfigException(String.valueOf(RowReader.failure(file.toString(), e).getMessage()));
    }
  }

  /** This config with one point as the only place to predict at, and no records of the samples. */
  public Config predictingAt(String id, Places point) {
    return new Config(
        name,
        variables,
        quantities,
        covariates,
        marks,
        input,
        locations,
        timing,
        samples,
        space,
        tile,
        basis,
        covariance,
        sources,
        field.map(whole -> whole.predictingAt(id, point)),
        alerts,
        incidents,
        output,
        dashboard,
        Questions.NONE,
        modelText);
  }

  Config asking(Questions asked) {
    return new Config(
        name,
        variables,
        quantities,
        covariates,
        marks,
        input,
        locations,
        timing,
        samples,
        space,
        tile,
        basis,
        covariance,
        sources,
        field,
        alerts,
        incidents,
        output,
        dashboard,
        asked,
        modelText);
  }

  /** What is allowed but probably a mistake, in sentences. */
  public List<String> warnings() {
    return Warnings.of(this);
  }

  public Windows windows() {
    return timing.windows();
  }

  public Layout layout() {
    return new Layout(space.dimensions(), variables.size(), besideVariables().size());
  }

  /**
   * The names of what a location or a reading holds beside the variables: covariates, then marks.
   */
  public List<String> besideVariables() {
    return Stream.concat(covariates.stream(), marks.names().stream()).toList();
  }

  /** The names of a reading's values, less the weight. */
  public List<String> valueNames() {
    return Stream.concat(variables.stream(), besideVariables().stream()).toList();
  }

  public Tiling tiling() {
    return new Tiling(space, tile, covariance.map(CovarianceConfig::reach).orElse(-1.0));
  }

  public List<Kernel> kernels() {
    return covariance.map(CovarianceConfig::kernels).orElse(List.of());
  }

  /** Whether any result needs a window's samples in one place, and not only their sums. */
  public boolean gathersSamples() {
    return field.isPresent()
        || sources.filter(wanted -> wanted.values() || wanted.bootstrap().isPresent()).isPresent();
  }

  /** What is made of the network's course in time; nothing if there is no field. */
  public Following following() {
    return field.map(FieldConfig::following).orElse(Following.NOTHING);
  }

  /** The variables' backgrounds, for those that have one. */
  public List<BackgroundConfig> backgrounds() {
    return field.map(FieldConfig::backgrounds).orElse(List.of());
  }

  public boolean hasBackground(String variable) {
    return backgrounds().stream().anyMatch(one -> one.variable().equals(variable));
  }

  /** Whether each window's maps are kept in a form that can be drawn again, at any place. */
  public boolean keepsMaps() {
    return field.isPresent()
        && (dashboard.exact() || following().onDemand() || !following().leads().isEmpty());
  }

  /**
   * Up to how many windows in a row without any reading get results all the same. A longer gap is
   * left empty.
   */
  public int longestEmptyRun() {
    boolean wanted =
        field.filter(FieldConfig::fill).isPresent()
            || !following().leads().isEmpty()
            || questions.periods().isPresent();
    return wanted && !input.sensor().isEmpty() ? Following.longestEmptyRun(windows()) : 0;
  }

  /** Whether separation needs each tile's own sums. */
  public boolean gathersTiles() {
    return sources.filter(SourcesConfig::byTile).isPresent();
  }

  /**
   * The settings that stored state depends on, by name. Everything else may change between runs.
   * Both names and texts are stored.
   */
  public Map<String, String> identity() {
    Map<String, String> identity = new TreeMap<>();
    identity.put("variables", variables.toString());
    identity.put("field.covariates", besideVariables().toString());
    identity.put("window", windows().toString());
    String combining = Quantities.combining(quantities, variables);
    identity.put(
        "samples",
        samples.name()
            + (combining.isEmpty() ? "" : ", " + combining)
            + (input.cleaning().hasCounters() ? ", counters " + input.cleaning().counters() : ""));
    identity.put("space", space.toString());
    identity.put("space.tile", Double.toString(tile));
    identity.put("covariance.kernels", kernels().toString());

    identity.put("locations", locations.isPresent() ? "on" : "off");
    identity.put(
        "field or sources",
        (gathersSamples() ? "with samples" : "sums alone") + (gathersTiles() ? ", by tile" : ""));
    return identity;
  }
}
