package io.fieldstream.model.engine;

import static java.util.Objects.requireNonNull;

import io.fieldstream.faults.Alert;
import io.fieldstream.kriging.FitStatus;
import io.fieldstream.kriging.Quantity;
import io.fieldstream.kriging.Transform;
import io.fieldstream.model.Columns;
import io.fieldstream.model.Doubt;
import io.fieldstream.model.Row;
import io.fieldstream.model.Scale;
import io.fieldstream.model.Site;
import io.fieldstream.model.Tails;
import io.fieldstream.model.epoch.Seating;
import io.fieldstream.model.patch.Cell;
import io.fieldstream.model.patch.PatchWindow;
import io.fieldstream.model.posterior.Answer;
import io.fieldstream.model.posterior.Atlas;
import io.fieldstream.model.posterior.Field;
import io.fieldstream.model.posterior.Posterior;
import io.fieldstream.model.quality.Condition;
import io.fieldstream.model.quality.Judgement;
import io.fieldstream.model.quality.Watch;
import io.fieldstream.model.spatial.Frame;
import io.fieldstream.model.spatial.Regression;
import io.fieldstream.space.Space;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Gathers one variable's {@link Outcome} as a step goes on. */
final class SiteResults {
  private final Step step;
  private final VariableWindow window;
  private final Track track;
  private final Cell cell;

  /** The values that lie in the patch's cell. */
  private final BitSet owned = new BitSet();

  private final List<Outcome.Check> checks = new ArrayList<>();
  private final List<Filled> fills = new ArrayList<>();
  private final List<Filled> later = new ArrayList<>();
  private final List<Score> scores = new ArrayList<>();

  /** The sites that are answered for as places, since they have no seat. */
  private final List<Site> unseated = new ArrayList<>();

  private FilterPass.@Nullable SeatErrors filtered;
  private Optional<Field> field = Optional.empty();
  private int unfilled;

  SiteResults(Step step, VariableWindow window) {
    this.step = step;
    this.window = window;
    track = step.track;
    cell = step.input.cell();

    Space space = track.setup.space();
    for (int k = 0; k < window.count(); k++) {
      Member member = window.members[k];
      owned.set(
          k,
          member.several
              ? cell.contains(Frame.embed(space, window.rows.get(k).site().position()), 0)
              : member.isIn(cell, space));
    }
  }

  /** Takes an earlier gap that hindsight has filled again. */
  void addLater(Filled fill) {
    later.add(doubted(fill));
  }

  private Filled doubted(Filled fill) {
    Transform.Estimate reading = requireNonNull(fill.reading());
    return fill.with(doubted(reading), window.given.doubt().at(reading.mean()));
  }

  private Transform.Estimate doubted(Transform.Estimate reading) {
    return window.given.doubt().widen(reading, window.variable.quantity());
  }

  /** Maps the window, judges the values that the filter has not, and scores the model. */
  void map(Optional<FilterPass> filter) {
    Seating seating = window.seating;
    Optional<SeatMap> seats = Optional.empty();
    if (seating != null) {
      filtered = filter.orElseThrow().of(window.index);
      seats = seating.maps() ? Optional.of(new SeatMap(window, seating, filtered)) : seats;
    }
    field = seats.map(SeatMap::withVisitors);
    if (field.isEmpty() && window.count() >= LoneFit.FEWEST_ROWS) {
      field = Optional.of(LoneFit.of(window).field());
    }
    Doubt doubt = window.given.doubt();
    if (!doubt.equals(Doubt.NONE)) {
      field = field.map(plain -> plain.posterior().with(doubt).field());
    }
    Optional<Field> backed =
        field
            .map(Field::posterior)
            .filter(plain -> !plain.isFlat())
            .flatMap(plain -> window.memory.fusion.map(plain, seating, window.given.background(0)));
    Optional<Field> scored = seats.map(known -> known.field).or(() -> field);
    score(backed.or(() -> scored), seats.isPresent());
    field = backed.or(() -> field);
  }

  private void score(Optional<Field> mapped, boolean bySeat) {
    Score place = new Score(Score.Task.PLACE, 0);
    Score gap = new Score(Score.Task.GAP, 0);
    Score longGap = new Score(Score.Task.LONG_GAP, 0);
    Quantity quantity = window.variable.quantity();
    int example = window.count() == 0 ? 0 : Math.floorMod(window.window * 7919, window.count());
    for (int k = owned.nextSetBit(0); k >= 0; k = owned.nextSetBit(k + 1)) {
      int seat = window.seats[k];
      double value = window.values[k];
      if (window.out.get(k) || !(window.watch(k).condition() instanceof Condition.Sound)) {
        continue;
      }
      if (mapped.isPresent() && (!bySeat || seat >= 0)) {
        Field map = mapped.get();
        Optional<Answer> answer = map.asPlace(bySeat ? seat : k);
        int nearest =
            nearest(
                bySeat
                    ? map.posterior().chart().ground().arrangement().neighbours()[seat]
                    : map.posterior().chart().arrangement().neighbours()[k],
                bySeat);
        if (answer.isPresent() && nearest >= 0) {
          double plain = window.values[nearest];
          place.add(
              quantity,
              answer.get().reading(map.posterior().scale()),
              value,
              plain,
              plain,
              k == example);
        }
      }
      if (filtered != null
          && window.seating != null
          && seat >= 0
          && !Double.isNaN(window.lastValues[k])) {
        (filtered.isReturn(seat) ? longGap : gap)
            .add(
                quantity,
                filtered
                    .answer(seat)
                    .reading(window.seating.scale().reaching(Double.POSITIVE_INFINITY)),
                value,
                window.lastValues[k],
                window.lastValues[k],
                k == example);
      }
    }
    scores.addAll(List.of(place, gap, longGap));
    scores.addAll(Forecasts.score(window, owned::get, example));
    scores.removeIf(score -> score.count == 0);
  }

  /** The nearest believed value among some rows or seats, or -1. */
  private int nearest(int[] neighbours, boolean bySeat) {
    for (int j : neighbours) {
      int k = bySeat ? window.ofSeat[j] : j;
      if (k >= 0 && !window.out.get(k)) {
        return k;
      }
    }
    return -1;
  }

  private boolean isFlagged(int k) {
    return window.out.get(k) || (window.watch(k).standout() != 0 && !window.real.get(k));
  }

  /** Gives each of the patch's own samples its check, and each of its known sites its fill. */
  void fill() {
    PatchWindow input = step.input;
    BitSet several = new BitSet();
    for (int m = 0; m < input.members().size(); m++) {
      several.set(input.rowOfMember()[m]);
      if (input.members().get(m).has(window.index)) {
        check(
            input.members().get(m), Arrays.binarySearch(window.rowNumbers, input.rowOfMember()[m]));
      }
    }
    List<Filled> asPlaces = new ArrayList<>();
    for (int k = owned.nextSetBit(0); k >= 0; k = owned.nextSetBit(k + 1)) {
      if (!several.get(window.rowNumbers[k])) {
        check(window.rows.get(k), k);
      }
      fill(
          filled(window.rows.get(k)),
          window.watch(k),
          window.seats[k],
          isFlagged(k) && !window.references.get(k),
          asPlaces);
    }
    for (Member member : track.roster.all()) {
      Watch watch = member.watches[window.index];
      boolean silent =
          member.row < 0 || (!member.several && !input.rows().get(member.row).has(window.index));
      if (watch != null && silent && track.setup.remembers() && step.isAnswerable(member)) {
        fill(
            new Filled(
                step.window, step.revision, 0, member.site, Double.NaN, Double.NaN, false, 0, null),
            watch,
            member.seat(window.index, track.epoch),
            true,
            asPlaces);
      }
    }
    List<Answer> answers =
        field
            .filter(unused -> !asPlaces.isEmpty())
            .map(map -> map.at(Site.places(asPlaces.stream().map(Filled::site).toList())))
            .orElse(List.of());
    for (int j = 0; j < asPlaces.size(); j++) {
      Filled fill = asPlaces.get(j);
      if (!answers.isEmpty()) {
        Transform.Estimate reading = answers.get(j).reading(field.orElseThrow().scaleOfAnswers());
        fills.add(fill.with(reading, window.given.doubt().at(reading.mean())));
      } else if (Double.isNaN(fill.measured())) {
        unfilled++;
      } else {
        fills.add(fill);
      }
    }
  }

  private void check(Row sample, int k) {
    Judgement judgement = window.judgements[k];
    double value = sample.values()[window.index];
    double expected = judgement == null ? Double.NaN : judgement.expected();
    double score =
        judgement == null || judgement.error() == 0
            ? 0
            : judgement.score()
                * (window.variable.quantity().difference(value, expected) / judgement.error());
    checks.add(
        new Outcome.Check(
            sample.site(),
            sample.time(),
            value,
            sample.weight(),
            expected,
            score,
            judgement != null && isFlagged(k)));
  }

  /** A row as it would be if it were believed. */
  private Filled filled(Row row) {
    int v = window.index;
    return new Filled(
        step.window,
        step.revision,
        0,
        row.site(),
        row.values()[v],
        row.raw(v),
        row.provenance().isCensored(v),
        row.provenance().isReference(v) ? 0 : window.given.doubt().at(row.values()[v]),
        null);
  }

  private void fill(Filled own, Watch watch, int seat, boolean replaced, List<Filled> asPlaces) {
    Seating seating = window.seating;
    boolean seated = seat >= 0 && watch.standout() == 0;
    if (!seated) {
      unseated.add(own.site());
    }
    if (!replaced) {
      fills.add(own);
    } else if (!seated || seating == null || filtered == null) {
      asPlaces.add(own);
    } else {
      Scale scale =
          field
              .map(map -> seating.scale().reaching(map.posterior().scale().highest()))
              .orElse(seating.scale());
      Transform.Estimate reading = filtered.answer(seat).reading(scale);
      double flat =
          field
              .map(Field::posterior)
              .filter(Posterior::isFlat)
              .map(Posterior::centre)
              .orElse(Double.NaN);
      boolean isFlat =
          !Double.isNaN(flat) && seating.maps() && !window.variable.quantity().isCircular();
      Filled fill =
          own.with(
              isFlat
                  ? new Transform.Estimate(
                      flat,
                      reading.standardError(),
                      Math.min(flat, reading.lower()),
                      Math.max(flat, reading.upper()))
                  : reading,
              0);
      fills.add(doubted(fill));
      if (track.setup.hindsight() && step.revision >= 0 && !isFlat) {
        track.hindsight.add(seating, seat, fill, filtered.widening(seat), track.state);
      }
    }
  }

  Outcome finish(List<Issued> issued, List<Alert> alerts) {
    NavigableMap<Integer, Posterior> maps = new TreeMap<>();
    field.ifPresent(map -> maps.put(0, map.posterior()));
    List<Outcome.Ahead> forecasts = new ArrayList<>();
    Seating seating = window.seating;
    for (Issued one : issued) {
      if (one.variable() != window.index || seating == null) {
        continue;
      }
      for (Member member : track.roster.all()) {
        int seat = member.seat(window.index, track.epoch);
        if (seat >= 0 && member.watch(window.index).standout() == 0 && step.isAnswerable(member)) {
          forecasts.add(new Outcome.Ahead(one.lead(), member.site, doubted(one.reading(seat))));
        }
      }
      if (seating.maps()) {
        Posterior map = Forecasts.posterior(one, seating, window.given);
        maps.put(one.lead(), map);
        List<Answer> answers =
            unseated.isEmpty() ? List.of() : map.field().at(Site.places(unseated));
        for (int j = 0; j < answers.size(); j++) {
          forecasts.add(
              new Outcome.Ahead(one.lead(), unseated.get(j), answers.get(j).reading(map.scale())));
        }
      }
    }
    fills.addAll(later);
    return new Outcome(
        field.map(this::summary).orElseGet(() -> Summary.none(checks.size())),
        field,
        new Atlas(cell, maps),
        new Outcome.Sites(checks, fills, forecasts, scores, unfilled),
        alerts,
        window.astray);
  }

  private Summary summary(Field map) {
    int excluded = 0;
    int remembered = 0;
    double squares = 0;
    double inside = 0;
    int judged = 0;
    Set<String> references =
        window.references.stream()
            .mapToObj(k -> window.rows.get(k).site().sensor())
            .collect(Collectors.toSet());
    for (Outcome.Check check : checks) {
      excluded +=
          check.flagged()
                  && track.setup.excludeFlagged()
                  && !references.contains(check.site().sensor())
              ? 1
              : 0;
    }
    for (int k = owned.nextSetBit(0); k >= 0; k = owned.nextSetBit(k + 1)) {
      Judgement judgement = window.judgements[k];
      remembered += window.seats[k] >= 0 ? 1 : 0;
      if (judgement != null && !(window.out.get(k) && track.setup.excludeFlagged())) {
        squares += Columns.square(judgement.error());
        inside += Math.abs(judgement.plain()) <= Tails.NORMAL_95 ? 1 : 0;
        judged++;
      }
    }
    Regression fit = map.posterior().chart().fit();
    boolean reduced =
        IntStream.range(0, map.posterior().chart().ground().terms().count()).anyMatch(fit::dropped);
    boolean flat = map.posterior().isFlat();
    return new Summary(
        flat ? FitStatus.CONSTANT : reduced ? FitStatus.REDUCED_TREND : FitStatus.OK,
        checks.size() - excluded,
        excluded,
        1,
        remembered,
        map.smoothing() * judged,
        Math.sqrt(squares / Math.max(1, judged)),
        inside / Math.max(1, judged),
        flat || window.count() == 0
            ? OptionalDouble.empty()
            : OptionalDouble.of(map.logLikelihood()),
        map.shape());
  }
}
