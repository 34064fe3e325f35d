package io.fieldstream.step;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.fieldstream.avro.AlertRecord;
import io.fieldstream.avro.IncidentRecord;
import io.fieldstream.config.Config;
import io.fieldstream.incident.Circumstances;
import io.fieldstream.incident.SensorIncidents;
import io.fieldstream.incident.Straying;
import io.fieldstream.output.results.AlertRecords;
import io.fieldstream.output.results.FitRecords;
import io.fieldstream.output.results.ResultList;
import io.fieldstream.step.task.LayerTraits;
import io.fieldstream.step.task.Memory;
import io.fieldstream.step.task.Model;
import io.fieldstream.step.task.Occasion;
import io.fieldstream.step.task.StepOutput;
import io.fieldstream.step.task.Task;
import io.fieldstream.stored.Outage;
import io.fieldstream.stored.SensorTrouble;
import io.fieldstream.stored.TaskKind;
import io.fieldstream.wire.Output;
import io.fieldstream.wire.Stored;
import java.util.Collection;
import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** From all that a window's tasks handed on, to the results that span them. */
public final class GatherStep {
  private final Config config;
  private final Model model;

  public GatherStep(Config config, Model model) {
    this.config = config;
    this.model = model;
  }

  public StepOutput run(Occasion occasion, Memory memory, List<Task> tasks) {
    StepOutput output = StepOutput.empty();
    NavigableMap<String, List<Task>> byLayer =
        tasks.stream()
            .filter(task -> task.kind() != TaskKind.CIRCUMSTANCES)
            .collect(Collectors.groupingBy(Task::layer, TreeMap::new, Collectors.toList()));
    Set<String> present =
        tasks.stream()
            .filter(task -> task.kind() != TaskKind.WITHDRAWN)
            .map(Task::layer)
            .collect(Collectors.toSet());
    byLayer.forEach((layer, own) -> join(occasion, memory, layer, own, present, output.results()));
    addIncidents(occasion, memory, tasks, output);
    output
        .results()
        .warnings()
        .forEach(
            warning ->
                output.tasks().add(new Task("", "", TaskKind.ALERTS, Stored.write(warning))));
    return output;
  }

  /**
   * The incidents that {@link #run} handed on. Who is told of them depends on the clock, which no
   * step reads.
   */
  public static List<IncidentRecord> incidents(List<Task> handedOn) {
    return handedOn.stream()
        .map(task -> Stored.read(task.content(), IncidentRecord.class))
        .toList();
  }

  /**
   * Adds the incidents that the tasks' alerts lead to. It is also called after {@link #run} has
   * failed, since a fit raises each alert only once.
   */
  public void addIncidents(Occasion occasion, Memory memory, List<Task> tasks, StepOutput output) {
    if ((!occasion.learns() && !occasion.isHistory()) || config.alerts().isEmpty()) {
      return;
    }
    List<AlertRecord> alerts =
        Stream.concat(
                tasks.stream()
                    .filter(task -> task.kind() == TaskKind.ALERTS)
                    .flatMap(task -> AlertRecords.fromBytes(task.content()).stream()),
                output.results().alerts().stream())
            .toList();
    Circumstances given =
        tasks.stream()
            .filter(task -> task.kind() == TaskKind.CIRCUMSTANCES)
            .findFirst()
            .map(task -> Circumstances.of(task.content()))
            .orElse(Circumstances.USUAL);
    boolean failed =
        tasks.stream()
            .anyMatch(
                task ->
                    task.kind() == TaskKind.FAILED && config.variables().contains(task.layer()));
    findIncidents(
            occasion,
            occasion.learns() ? memory : memory.section(Memory.HISTORY),
            alerts,
            new Circumstances(given.isBlank() || failed, given.isThin(), given.notes()),
            new Straying(
                variable -> LayerTraits.of(config, variable).quantity(), output.results().checks()))
        .forEach(
            incident ->
                output.tasks().add(new Task("", "", TaskKind.ALERTS, Stored.write(incident))));
  }

  private List<IncidentRecord> findIncidents(
      Occasion occasion,
      Memory memory,
      List<AlertRecord> alerts,
      Circumstances circumstances,
      Straying straying) {
    NavigableMap<String, SensorTrouble> sensors =
        memory.section("trouble").all(SensorTrouble.class);
    NavigableMap<String, Outage> outages = memory.section("outage").all(Outage.class);
    List<IncidentRecord> incidents =
        new SensorIncidents(
                config.windows(),
                SensorIncidents.Rules.of(config),
                occasion.window(),
                sensors,
                outages)
            .take(alerts, circumstances, straying);
    memory.section("trouble").replaceAll(sensors);
    memory.section("outage").replaceAll(outages);
    incidents.forEach(incident -> incident.setHistory(!occasion.learns()));
    return incidents;
  }

  /** A map with a patch missing would mislead, so one failed patch fails its layer. */
  private void join(
      Occasion occasion,
      Memory memory,
      String layer,
      List<Task> tasks,
      Set<String> present,
      ResultList results) {
    Optional<Task> failure =
        tasks.stream().filter(task -> task.kind() == TaskKind.FAILED).findFirst();
    NavigableMap<String, byte[]> shares = new TreeMap<>();
    tasks.stream()
        .filter(task -> task.kind() == TaskKind.WORK)
        .forEach(task -> shares.put(task.patch(), task.content()));
    if (failure.isPresent()) {
      String cause = new String(failure.get().content(), UTF_8);
      covered(layer, present)
          .forEach(name -> results.add(FitRecords.failed(config, occasion.label(), name, cause)));
    } else if (shares.isEmpty()) {
      if (!config.variables().contains(layer)) {
        results.withdraw(Output.FITS, occasion.label().key(layer));
      }
    } else {
      model.blend(occasion, memory.section("layer").section(layer), layer, shares, results);
    }
  }

  /**
   * A layer, and the variables after it that share its tasks, since they have none of their own.
   */
  private List<String> covered(String layer, Collection<String> present) {
    List<String> variables = config.variables();
    int at = variables.indexOf(layer);
    return Stream.concat(
            Stream.of(layer),
            variables.stream().skip(at + 1L).takeWhile(name -> at >= 0 && !present.contains(name)))
        .toList();
  }

  /** What stands for some layers' results when {@link #run} fails. */
  public StepOutput failed(Occasion occasion, Collection<String> layers, String cause) {
    StepOutput output = StepOutput.empty();
    layers.stream()
        .filter(layer -> !layer.isEmpty())
        .flatMap(layer -> covered(layer, layers).stream())
        .forEach(
            layer ->
                output.results().add(FitRecords.failed(config, occasion.label(), layer, cause)));
    return output;
  }
}
