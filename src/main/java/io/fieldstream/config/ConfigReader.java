package io.fieldstream.config;

import io.fieldstream.faults.FaultRules;
import io.fieldstream.space.Distance;
import io.fieldstream.space.Geometry;
import io.fieldstream.space.Space;
import io.fieldstream.space.Tiling;
import io.fieldstream.window.SampleMode;
import io.fieldstream.window.Windows;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Reads the top level, and checks what spans sections. */
final class ConfigReader {
  private static final int MAX_VARIABLES = 64;
  private static final int MAX_COVARIATES = 32;

  private ConfigReader() {}

  static Config read(String yaml, Path file, boolean withModel) {
    Setting root =
        Setting.parse(yaml, file)
            .allow(
                "name variables input locations window samples space basis covariance sources field"
                    + " alerts output quantities dashboard periods warnings calibration");
    String name = root.get("name").text();
    if (!name.matches("[A-Za-z0-9][A-Za-z0-9._-]{0,99}")) {
      throw root.get("name")
          .error(
              "use up to 100 letters, digits, dots, hyphens and underscores, as in a topic's name");
    }
    List<String> variables = names(root.get("variables"), 1, MAX_VARIABLES);
    Setting field = root.get("field").allow(FieldConfig.KEYS);
    List<String> covariates = names(field.get("covariates"), 0, MAX_COVARIATES);
    if (!Collections.disjoint(variables, covariates)) {
      throw field.get("covariates").error("a variable cannot also be a covariate");
    }
    Space space = space(root.get("space"));
    Optional<CalibrationConfig> calibration =
        root.get("calibration")
            .optional(section -> CalibrationConfig.read(section, root, variables, covariates));
    InputConfig input =
        InputConfig.read(
            root.get("input"),
            variables,
            Stream.concat(covariates.stream(), new Marks(calibration, List.of()).names().stream())
                .toList());
    Marks marks =
        new Marks(
            calibration,
            field.isPresent() && FieldConfig.learns(field)
                ? IntStream.range(0, variables.size())
                    .filter(v -> input.cleaning().nonDetects().get(v).isPresent())
                    .mapToObj(variables::get)
                    .toList()
                : List.of());
    Optional<LocationsConfig> locations =
        root.get("locations")
            .optional(section -> LocationsConfig.read(section, space.dimensions()));
    Timing timing = Timing.read(root.get("window"));
    checkInput(root, input, locations.isPresent(), timing, space);
    Optional<CovarianceConfig> covariance =
        root.get("covariance")
            .optional(section -> CovarianceConfig.read(section, space, variables.size()));
    double reach = covariance.map(CovarianceConfig::reach).orElse(0.0);
    double tile =
        root.get("space")
            .get("tile")
            .or(
                Tiling.defaultSize(space, reach),
                setting -> {
                  Tiling.check(space, setting.number());
                  return setting.number();
                });
    Optional<SourcesConfig> sources =
        root.get("sources")
            .optional(
                section ->
                    SourcesConfig.read(
                        section,
                        covariance.orElseThrow(() -> section.error("needs covariance.kernels")),
                        variables.size()));
    List<FaultRules> rules =
        variables.stream()
            .map(
                variable ->
                    root.get("alerts")
                        .or(FaultRules.DEFAULT, section -> rules(section, variables, variable)))
            .toList();
    Optional<FaultRules> alerts = root.get("alerts").optional(section -> rules.get(0));
    if (!field.isPresent()
        && (alerts.isPresent() || sources.filter(wanted -> wanted.maps() > 0).isPresent())) {
      throw root.get(alerts.isPresent() ? "alerts" : "sources")
          .error("needs a field section; field: {} will do");
    }
    Optional<BasisConfig> basis =
        withModel && (field.isPresent() || root.get("basis").isPresent())
            ? Optional.of(
                FieldConfig.learns(field) && !root.get("basis").isPresent()
                    ? BasisConfig.unused(space)
                    : BasisConfig.read(root.get("basis"), space, field.isPresent()))
            : Optional.empty();
    List<String> columns =
        Stream.concat(
                (input.position().isEmpty() ? locations.orElseThrow().position() : input.position())
                    .stream().map(ConfigReader::columnName),
                covariates.stream())
            .toList();
    Config config =
        new Config(
            name,
            variables,
            Quantities.read(root.get("quantities"), variables, input.cleaning()),
            covariates,
            marks,
            input,
            locations,
            timing,
            root.get("samples").or(SampleMode.MEAN, setting -> setting.choice(SampleMode.values())),
            space,
            tile,
            basis,
            covariance,
            sources.filter(wanted -> withModel),
            basis.flatMap(
                built ->
                    field.optional(
                        section ->
                            FieldConfig.read(
                                section,
                                built.basis(),
                                variables,
                                columns,
                                input,
                                rules,
                                timing.windows()))),
            alerts.filter(wanted -> withModel),
            IncidentConfig.read(root.get("alerts")),
            OutputConfig.read(root.get("output")),
            DashboardConfig.read(root.get("dashboard")),
            Questions.NONE,
            Stream.of("quantities", "basis", "sources", "field", "alerts")
                    .map(key -> root.get(key).plain())
                    .collect(Collectors.joining(";"))
                + (root.get("periods").isPresent() ? root.get("periods").plain() : ""));
    return withModel
        ? config.asking(Questions.read(root, config, columns.subList(0, space.dimensions())))
        : config;
  }

  /** In a table of points, a JSON pointer's column has its last part as name. */
  private static String columnName(String name) {
    return name.startsWith("/") ? name.substring(name.lastIndexOf('/') + 1) : name;
  }

  private static List<String> names(Setting setting, int fewest, int most) {
    List<String> names = setting.texts();
    if (names.size() < fewest
        || names.size() > most
        || Set.copyOf(names).size() < names.size()
        || names.stream().anyMatch(name -> name.length() > 200)) {
      throw setting.error(
          "needs from " + fewest + " to " + most + " different names, of up to 200 characters");
    }
    return names;
  }

  private static Space space(Setting section) {
    section.allow("geometry bounds distance radius tile");
    Geometry geometry =
        section
            .get("geometry")
            .or(Geometry.RECTANGLE, setting -> setting.choice(Geometry.values()));
    if (geometry != Geometry.SPHERE && !section.get("bounds").isPresent()) {
      throw section.get("bounds").error("a [lower, upper] for each axis is required");
    }
    double[][] bounds =
        section.get("bounds").or(new double[][] {{-180, 180}, {-90, 90}}, Setting::matrix);
    Distance distance =
        section
            .get("distance")
            .or(geometry.distances().get(0), setting -> setting.choice(Distance.values()));
    Space space =
        section.checked(
            () ->
                new Space(
                    geometry,
                    bounds,
                    distance,
                    section.get("radius").or(Space.EARTH_RADIUS_KM, Setting::number)));
    if (section.get("radius").isPresent() && !space.onGlobe()) {
      throw section
          .get("radius")
          .error(
              "has a meaning only for chordal or great-circle distance on a rectangle or sphere");
    }
    return space;
  }

  private static void checkInput(
      Setting root, InputConfig input, boolean hasLocations, Timing timing, Space space) {
    if (input.position().size() != space.dimensions()
        && !(hasLocations && input.position().isEmpty())) {
      throw root.get("input")
          .get("position")
          .error(
              "the "
                  + space.geometry()
                  + " needs "
                  + space.dimensions()
                  + " names, or a locations section");
    }
    if (input.time().isEmpty() && !(timing.windows() instanceof Windows.All)) {
      throw root.get("window").error("without input.time, the window must be all");
    }
    if (hasLocations && input.sensor().isEmpty()) {
      throw root.get("locations").error("needs input.sensor");
    }
  }

  /** Each rule is one number, or a map from variables to numbers. */
  private static FaultRules rules(Setting section, List<String> variables, String variable) {
    section.allow("threshold stuck-windows bias silent-windows " + IncidentConfig.KEYS);
    FaultRules usual = FaultRules.DEFAULT;
    Function<String, Setting> rule =
        key -> {
          Setting setting = section.get(key);
          if (!setting.isMap()) {
            return setting;
          }
          InputConfig.requireKnown(setting, variables);
          return setting.get(variable);
        };
    return new FaultRules(
        rule.apply("threshold").or(usual.threshold(), Setting::number),
        rule.apply("stuck-windows").or(usual.stuckWindows(), Setting::integer),
        rule.apply("bias").or(usual.biasScore(), Setting::number),
        rule.apply("silent-windows").or(usual.silentWindows(), Setting::integer));
  }
}
