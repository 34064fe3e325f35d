package io.fieldstream.config;

import io.fieldstream.covariance.Kernel;
import io.fieldstream.space.Space;
import java.util.List;

/** The kernels, and whether each tile also gets results of its own. */
public record CovarianceConfig(List<Kernel> kernels, boolean perTile) {
  private static final int MAX_KERNELS = 100;

  /** Keeps one shard's sums within one Kafka record. */
  private static final int MAX_MATRIX_ENTRIES = 40_000;

  static CovarianceConfig read(Setting section, Space space, int variables) {
    section.allow("kernels per-tile cutoff");
    double cutoff = section.get("cutoff").or(Kernel.DEFAULT_CUTOFF, Setting::number);
    List<Setting> items = section.get("kernels").items();
    int most = Math.min(MAX_KERNELS, MAX_MATRIX_ENTRIES / (variables * variables));
    if (items.isEmpty() || items.size() > most) {
      throw section
          .get("kernels")
          .error("needs from 1 to " + most + " kernels, such as [{ring: [0, 5]}]");
    }
    return new CovarianceConfig(
        items.stream().map(item -> item.checked(() -> kernel(item, cutoff, space))).toList(),
        section.get("per-tile").flag(false));
  }

  /** The farthest that any kernel reaches. */
  public double reach() {
    return kernels.stream().mapToDouble(Kernel::reach).max().orElseThrow();
  }

  private static Kernel kernel(Setting item, double cutoff, Space space) {
    item.allow("ring ball gauss gauss-variance direction tolerance")
        .atMostOne("ring", "ball", "gauss", "gauss-variance");
    Kernel kernel =
        item.get("ring")
            .<Kernel>optional(ring -> new Kernel.Ring(ring.pair()[0], ring.pair()[1]))
            .or(() -> item.get("ball").optional(ball -> new Kernel.Ball(ball.number())))
            .or(() -> item.get("gauss").optional(gauss -> Kernel.gauss(gauss.number(), cutoff)))
            .or(
                () ->
                    item.get("gauss-variance")
                        .optional(gauss -> new Kernel.Gaussian(gauss.number(), cutoff)))
            .orElseThrow(() -> item.error("needs one of ring, ball, gauss and gauss-variance"));
    if (!item.get("direction").isPresent() && !item.get("tolerance").isPresent()) {
      return kernel;
    }
    if (space.dimensions() != 2) {
      throw item.error(
          "a direction needs two dimensions, and the "
              + space.geometry()
              + " has "
              + space.dimensions());
    }
    return new Kernel.Directional(
        kernel, item.get("direction").number(), item.get("tolerance").or(22.5, Setting::number));
  }
}
