package io.fieldstream.step.products;

import static java.util.Objects.requireNonNull;

import io.fieldstream.config.AreasConfig;
import io.fieldstream.config.Config;
import io.fieldstream.config.Questions;
import io.fieldstream.config.WarningRule;
import io.fieldstream.kriging.Places;
import io.fieldstream.kriging.Quantity;
import io.fieldstream.kriging.Transform;
import io.fieldstream.model.Bytes;
import io.fieldstream.model.Columns;
import io.fieldstream.model.Scale;
import io.fieldstream.model.engine.Outcome;
import io.fieldstream.model.posterior.Chart;
import io.fieldstream.model.posterior.Field;
import io.fieldstream.model.posterior.Posterior;
import io.fieldstream.model.posterior.RegionMeans;
import io.fieldstream.model.posterior.RegionShare;
import io.fieldstream.model.posterior.Regions;
import io.fieldstream.model.posterior.Targets;
import io.fieldstream.output.results.PlaceAnswers;
import io.fieldstream.question.area.Area;
import io.fieldstream.question.period.Persistence;
import io.fieldstream.question.period.Subject;
import io.fieldstream.space.NearestNeighbours;
import io.fieldstream.step.task.Memory;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The points and the areas that a config asks about, and what each patch is asked of them. */
final class AskedPlaces {
  /** Places this near by rank may be under the same plume. */
  private static final int NEIGHBOURS = 8;

  private static final String PERSISTENCE = "persistence";

  private final Config config;
  private final Questions questions;
  private final List<Group> groups;

  /** Those of each place, if anything is warned of. */
  final Map<Subject, List<Subject>> neighbours = new HashMap<>();

  private record Group(
      Subject.Kind kind, List<String> names, List<double[]> positions, Regions regions) {}

  /** A variable's places in a window, or at a lead. */
  record Answers(PlaceAnswers points, PlaceAnswers areas) {
    List<PlaceAnswers> both() {
      return List.of(points, areas);
    }
  }

  /**
   * What the patches said together.
   *
   * @param byLead the window itself at 0, and each forecast
   * @param persistence that of a reading's error
   * @param fieldShare its share for the field's error
   * @param shape the most skewed of the patches' working scales
   */
  record Joined(
      Map<Integer, Answers> byLead, Persistence persistence, double fieldShare, Transform shape) {
    Answers at(int lead) {
      return requireNonNull(byLead.get(lead));
    }
  }

  AskedPlaces(Config config, Targets points) {
    this.config = config;
    questions = config.questions();
    List<Area> areas = questions.areas().map(AreasConfig::areas).orElse(List.of());
    groups =
        List.of(
            new Group(
                Subject.Kind.POINT,
                points.ids(),
                IntStream.range(0, points.ids().size())
                    .mapToObj(points.places()::position)
                    .toList(),
                Regions.ofPoints(points)),
            new Group(
                Subject.Kind.AREA,
                areas.stream().map(Area::name).toList(),
                areas.stream().map(Area::position).toList(),
                questions
                    .areas()
                    .map(
                        known ->
                            new Regions(
                                new Targets(config.space(), known.nodes(), List.of()),
                                known.filling().areaOfNodes(),
                                known.filling().shares()))
                    .orElseGet(
                        () ->
                            Regions.ofPoints(
                                new Targets(config.space(), Places.of(), List.of())))));
    if (!questions.warnings().isEmpty()) {
      findNeighbours();
    }
  }

  private void findNeighbours() {
    List<Subject> all =
        groups.stream()
            .flatMap(group -> group.names.stream().map(name -> new Subject(group.kind, name)))
            .toList();
    NearestNeighbours nearest =
        new NearestNeighbours(
            config.space(),
            groups.stream()
                .flatMap(group -> group.positions.stream())
                .flatMapToDouble(Arrays::stream)
                .toArray());
    // Among a few places, only the nearest third are near.
    int count = Math.min(NEIGHBOURS, all.size() / 3);
    for (int i = 0; i < all.size(); i++) {
      neighbours.put(
          all.get(i),
          count == 0 ? List.of() : Arrays.stream(nearest.of(i, count)).mapToObj(all::get).toList());
    }
  }

  /** Whether anything is asked of a layer. */
  boolean concern(String layer) {
    return config.variables().contains(layer)
        && (questions.areas().isPresent()
            || questions.periods().isPresent()
            || questions.bands().containsKey(layer)
            || levels(layer).length > 0);
  }

  /** The thresholds, and then each rule's limit. */
  private double[] levels(String layer) {
    return DoubleStream.concat(
            Arrays.stream(questions.thresholds(layer)),
            questions.warnings(layer).stream().mapToDouble(WarningRule::limit))
        .toArray();
  }

  /** A share can wait out a change of config, and is then no answer to the new questions. */
  private String form(String layer) {
    return Arrays.toString(levels(layer))
        + leads()
        + groups.stream()
            .map(group -> Arrays.hashCode(group.regions.nodes().places().positions()))
            .toList();
  }

  private List<Integer> leads() {
    return Stream.concat(Stream.of(0), config.following().leads().stream()).toList();
  }

  /** One patch's answers. The memory is its lane's. */
  void share(Memory memory, String layer, Outcome outcome, Bytes.Writer out) {
    Memory own = memory.section(PERSISTENCE);
    double[] state = own.getNumbers(layer).orElse(new double[0]);
    if (outcome.field().isPresent()) {
      Field field = outcome.field().get();
      Chart chart = field.posterior().chart();
      int seats = chart.count();
      state =
          Persistence.learn(
              state,
              IntStream.range(0, seats).map(row -> chart.site(row).sensor().hashCode()).toArray(),
              Columns.of(seats, field::score));
      own.putNumbers(layer, state);
    }
    Persistence persistence = Persistence.of(state);
    out.putText(form(layer))
        .putInt(outcome.atlas().cell().name())
        .putDouble(persistence.share())
        .putDouble(persistence.decay());
    // What persists of a site's error is first of all the field's, which is this share of the
    // whole.
    double ofField = outcome.field().map(Field::smoothing).orElse(1.0);
    out.putDouble(ofField > persistence.share() ? persistence.share() / ofField : 1);
    out.putText(
        outcome
            .field()
            .map(Field::scaleOfAnswers)
            .filter(scale -> !scale.quantity().isCircular())
            .map(Scale::transform)
            .orElse(Transform.NONE)
            .name());
    double[] levels = levels(layer);
    for (int lead : leads()) {
      boolean warned = questions.warnings(layer).stream().anyMatch(rule -> rule.ahead() == lead);
      for (Group group : groups) {
        boolean wanted =
            group.regions.count() > 0
                && (lead == 0 || warned || (group.kind == Subject.Kind.POINT && levels.length > 0));
        Optional<Field> field =
            !wanted
                ? Optional.empty()
                : lead == 0
                    ? outcome.field()
                    : Optional.ofNullable(outcome.atlas().byLead().get(lead)).map(Posterior::field);
        field
            .map(known -> RegionShare.of(known, outcome.atlas().cell(), group.regions, levels))
            .orElse(RegionShare.NONE)
            .write(out);
      }
    }
  }

  private record Part(
      int patch,
      Persistence persistence,
      double fieldShare,
      Transform shape,
      List<RegionShare> shares) {}

  /** Joins what {@link #share} wrote for each patch. If one has not answered, none counts. */
  Joined join(String layer, Quantity quantity, List<Bytes.Reader> written) {
    List<Integer> leads = leads();
    String form = form(layer);
    List<Part> parts =
        !written.stream().allMatch(in -> in.hasMore() && in.getText().equals(form))
            ? List.of()
            : written.stream()
                .map(
                    in ->
                        new Part(
                            in.getInt(),
                            new Persistence(in.getDouble(), in.getDouble()),
                            in.getDouble(),
                            Transform.valueOf(in.getText()),
                            Stream.generate(() -> RegionShare.read(in))
                                .limit(2L * leads.size())
                                .toList()))
                .sorted(Comparator.comparingInt(Part::patch))
                .toList();
    double[] levels = levels(layer);
    Map<Integer, Answers> byLead = new HashMap<>();
    for (int k = 0; k < leads.size(); k++) {
      int lead = leads.get(k);
      boolean warned = questions.warnings(layer).stream().anyMatch(rule -> rule.ahead() == lead);
      Answers now = byLead.get(0);
      // Areas are forecast only for a warning.
      byLead.put(
          lead,
          new Answers(
              answers(parts, 2 * k, levels, quantity),
              now == null || warned ? answers(parts, 2 * k + 1, levels, quantity) : now.areas));
    }
    List<Transform> shapes = parts.stream().map(Part::shape).toList();
    return new Joined(
        byLead,
        new Persistence(
            parts.stream().mapToDouble(part -> part.persistence.share()).average().orElse(1),
            parts.stream().mapToDouble(part -> part.persistence.decay()).average().orElse(1)),
        parts.stream().mapToDouble(Part::fieldShare).average().orElse(1),
        Stream.of(Transform.LOG, Transform.SQRT)
            .filter(shapes::contains)
            .findFirst()
            .orElse(Transform.NONE));
  }

  private PlaceAnswers answers(List<Part> parts, int list, double[] levels, Quantity quantity) {
    Group group = groups.get(list % 2);
    return new PlaceAnswers(
        group.kind,
        group.names,
        group.positions,
        new RegionMeans(
            group.regions,
            parts.stream().map(part -> part.shares.get(list)).toList(),
            levels.length,
            quantity),
        levels,
        quantity);
  }
}
