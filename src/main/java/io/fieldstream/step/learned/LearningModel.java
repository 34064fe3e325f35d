package io.fieldstream.step.learned;

import io.fieldstream.config.Config;
import io.fieldstream.faults.Alert;
import io.fieldstream.model.engine.Archive;
import io.fieldstream.model.engine.Lane;
import io.fieldstream.model.engine.Outcome;
import io.fieldstream.model.patch.PatchWindow;
import io.fieldstream.output.results.AlertRecords;
import io.fieldstream.output.results.ResultList;
import io.fieldstream.output.results.SiteRecords;
import io.fieldstream.step.fixed.Watches;
import io.fieldstream.step.products.LearnedProducts;
import io.fieldstream.step.task.LayerSamples;
import io.fieldstream.step.task.LayerTraits;
import io.fieldstream.step.task.Memory;
import io.fieldstream.step.task.Model;
import io.fieldstream.step.task.Occasion;
import io.fieldstream.step.task.Task;
import io.fieldstream.stored.Learned;
import io.fieldstream.stored.LearnedLayer;
import io.fieldstream.stored.LearnedPatch;
import io.fieldstream.stored.LearnedShare;
import io.fieldstream.window.Readings;
import io.fieldstream.wire.Stored;
import java.lang.ref.SoftReference;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Takes the learned model's lanes through the stages. {@link LearnedProducts} makes its records.
 */
public final class LearningModel implements Model {
  /** The entries of a lane's memory in format version 2. */
  private static final String OLD_HEAD = "head";

  private static final String OLD_SITES = "site";

  private final Config config;
  private final Lanes lanes;
  private final LearnedProducts products;

  /**
   * The lanes as their last jobs left them, by name. One that is stored may be dropped to free the
   * heap, and is checked against its archive before it is used again.
   */
  private final Map<String, Supplier<@Nullable Lane>> open = new ConcurrentHashMap<>();

  public LearningModel(Config config) {
    this.config = config;
    lanes = new Lanes(config);
    products = new LearnedProducts(config);
  }

  @Override
  public List<Task> splitVariables(
      Occasion occasion,
      Memory memory,
      List<String> variables,
      Readings window,
      ResultList results) {
    return lanes.splitVariables(occasion, memory, window, results);
  }

  @Override
  public NavigableMap<String, byte[]> split(Occasion occasion, Memory memory, LayerSamples layer) {
    return lanes.splitSource(occasion, memory, layer);
  }

  @Override
  public byte[] fit(Occasion occasion, Memory memory, Task task, ResultList results) {
    LearnedPatch input = Stored.read(task.content(), LearnedPatch.class);
    if (occasion.learns()) {
      alert(
          occasion,
          task.layer(),
          Watches.withdrawAll(memory, LayerTraits.of(config, task.layer())),
          results);
    }
    if (!input.getPatch().hasRemaining()) {
      return new byte[0];
    }
    List<String> layers = input.getLayers().isEmpty() ? List.of(task.layer()) : input.getLayers();
    Lane.Taken taken =
        take(
            occasion,
            memory,
            task.lane(),
            layers,
            PatchWindow.of(Stored.bytes(input.getPatch()), layers.size()));
    List<LearnedLayer> shares = new ArrayList<>();
    for (int v = 0; v < layers.size(); v++) {
      Outcome outcome = taken.outcomes().get(v);
      alert(occasion, layers.get(v), taken.learned() ? outcome.alerts() : List.of(), results);
      results.keep(layers.get(v), outcome.atlas());
      // A site near a border may change patches between passes, so its records go by way of the
      // blend.
      shares.add(
          products.share(
              occasion,
              memory,
              layers.get(v),
              outcome,
              input.getUnusables().isEmpty() ? input.getUnusable() : input.getUnusables().get(v)));
    }
    return Stored.write(new LearnedShare(ByteBuffer.allocate(0), 0L, List.of(), List.of(), shares));
  }

  private void alert(Occasion occasion, String layer, List<Alert> alerts, ResultList results) {
    LayerTraits traits = LayerTraits.of(config, layer);
    if (traits.isMeasured() && config.alerts().isPresent()) {
      alerts.forEach(
          alert ->
              results.add(
                  AlertRecords.of(
                      occasion.label(), layer, traits.quantity(), alert, !occasion.learns())));
    }
  }

  private Lane.Taken take(
      Occasion occasion, Memory memory, String name, List<String> layers, PatchWindow input) {
    boolean stored = !memory.archive().equals(Archive.NONE);
    Archive archive = stored ? new Section(memory.archive(), layers.size() + "/") : Archive.NONE;
    // It is taken out while it changes, so that a step which fails leaves nothing half done.
    Lane kept =
        Optional.ofNullable(open.remove(name))
            .map(Supplier::get)
            .filter(one -> one.resume(archive))
            .orElse(null);
    Lane lane =
        kept != null
            ? kept
            : new Lane(lanes.setup(layers), archive, occasion.oldestKept().isPresent());
    boolean wasNew = lane.isNew();
    upgrade(lane, memory, layers.size() == 1);
    Lane.Role role =
        occasion.learns()
            ? Lane.Role.NEXT
            : !occasion.label().isFinal()
                ? Lane.Role.PROVISIONAL
                : occasion.isHistory() ? Lane.Role.HISTORY : Lane.Role.REVISION;
    Lane.Taken taken =
        lane.take(
            input,
            new Lane.Request(
                occasion.window(),
                role,
                occasion.revision(),
                occasion.oldestKept().orElse(occasion.window())));
    if (!wasNew || taken.learned()) {
      open.put(name, stored ? new SoftReference<>(lane)::get : () -> lane);
    }
    return taken;
  }

  /** Starts a new lane from the memory of format version 2, if there is one, and drops that. */
  private static void upgrade(Lane lane, Memory memory, boolean single) {
    Optional<Learned> head = memory.get(OLD_HEAD, Learned.class);
    if (head.isPresent() && single && lane.isNew()) {
      Map<String, byte[]> sites = new TreeMap<>();
      memory
          .section(OLD_SITES)
          .all(Learned.class)
          .forEach((sensor, site) -> sites.put(sensor, Stored.bytes(site.getContent())));
      lane.inherit(Stored.bytes(head.get().getContent()), sites);
    }
    if (head.isPresent()) {
      memory.remove(OLD_HEAD);
      memory.section(OLD_SITES).replaceAll(Map.of());
    }
  }

  /** The entries of an archive under a prefix. A lane with other variables so starts afresh. */
  private record Section(Archive whole, String prefix) implements Archive {
    @Override
    public byte[] get(String name) {
      return whole.get(prefix + name);
    }

    @Override
    public void put(String name, byte[] value) {
      whole.put(prefix + name, value);
    }
  }

  @Override
  public void blend(
      Occasion occasion,
      Memory memory,
      String layer,
      NavigableMap<String, byte[]> shares,
      ResultList results) {
    Map<String, List<LearnedLayer>> byLayer = new LinkedHashMap<>();
    SiteRecords records = new SiteRecords(config, occasion.label(), layer);
    for (byte[] bytes : shares.values()) {
      // A share of no bytes is the fixed model's, from before a change of config.
      if (bytes.length > 0) {
        LearnedShare share = Stored.read(bytes, LearnedShare.class);
        List<LearnedLayer> layers =
            share.getLayers().isEmpty()
                ? List.of(
                    new LearnedLayer(
                        layer,
                        share.getShare(),
                        share.getUnusable(),
                        ByteBuffer.allocate(0),
                        List.of(),
                        false))
                : share.getLayers();
        layers.forEach(
            one -> byLayer.computeIfAbsent(one.getName(), unused -> new ArrayList<>()).add(one));
        records.addStored(share.getResiduals(), share.getFilled(), results);
      }
    }
    byLayer.forEach((name, own) -> products.join(occasion, memory, name, own, results));
  }
}
