package io.fieldstream.config;

import io.fieldstream.separation.Bootstrap;
import io.fieldstream.separation.DimensionTest;
import io.fieldstream.separation.Statistic;
import java.util.Optional;

/**
 * What to separate, test and publish.
 *
 * @param level the level at which the tests count the signals
 * @param values whether to publish each sample's sources
 * @param maps how many leading sources to krige
 * @param byTile whether to diagonalize the tiles' matrices instead of the network's
 */
public record SourcesConfig(
    Statistic statistic,
    boolean test,
    double level,
    Optional<Bootstrap> bootstrap,
    boolean values,
    int maps,
    boolean byTile) {
  static SourcesConfig read(Setting section, CovarianceConfig covariance, int variables) {
    section.allow("statistic test level bootstrap values maps by-tile");
    Optional<Bootstrap> bootstrap =
        section
            .get("bootstrap")
            .optional(
                setting ->
                    new Bootstrap(
                        setting
                            .allow("method draws seed")
                            .get("method")
                            .or(
                                Bootstrap.Method.PERMUTE,
                                method -> method.choice(Bootstrap.Method.values())),
                        setting.get("draws").or(200, Setting::integer),
                        setting.get("seed").or(1, Setting::integer)));
    SourcesConfig config =
        new SourcesConfig(
            section
                .get("statistic")
                .or(Statistic.LCOV_NORM, setting -> setting.choice(Statistic.values())),
            section.get("test").flag(false) || bootstrap.isPresent(),
            section.get("level").or(0.05, Setting::number),
            bootstrap,
            section.get("values").flag(false),
            section.get("maps").or(0, Setting::integer),
            section.get("by-tile").flag(false));
    if (config.test) {
      if (config.statistic != Statistic.LCOV_NORM || config.byTile) {
        throw section.error("the test needs statistic lcov-norm, without by-tile");
      }
      DimensionTest.requireDisjointRings(covariance.kernels());
    }
    if (!(config.level > 0 && config.level < 1)) {
      throw section.get("level").error("must be between 0 and 1");
    }
    if (config.maps < 0 || config.maps > variables) {
      throw section.get("maps").error("must be from 0 to the " + variables + " variables");
    }
    return config;
  }
}
