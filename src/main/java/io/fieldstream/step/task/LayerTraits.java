package io.fieldstream.step.task;

import io.fieldstream.config.Config;
import io.fieldstream.config.FieldConfig;
import io.fieldstream.faults.FaultRules;
import io.fieldstream.kriging.Quantity;
import io.fieldstream.kriging.Transform;
import java.util.Optional;

/**
 * What the config says of a layer.
 *
 * @param isMeasured true for a variable, and false for a source
 * @param transform absent if the config names none. A direction has none to name.
 */
public record LayerTraits(
    boolean isMeasured, Quantity quantity, Optional<Transform> transform, FaultRules rules) {
  public static LayerTraits of(Config config, String layer) {
    int variable = config.variables().indexOf(layer);
    if (variable < 0) {
      return new LayerTraits(
          false, Quantity.PLAIN, Optional.of(Transform.NONE), FaultRules.DEFAULT);
    }
    FieldConfig field = config.field().orElseThrow();
    Quantity quantity = config.quantities().get(variable);
    return new LayerTraits(
        true,
        quantity,
        field.transforms().get(variable).filter(transform -> !quantity.isCircular()),
        field.rules().get(variable));
  }
}
