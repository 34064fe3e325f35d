package io.fieldstream.model.engine;

import io.fieldstream.faults.Alert;
import io.fieldstream.model.Columns;
import io.fieldstream.model.Setup;
import io.fieldstream.model.Site;
import io.fieldstream.model.epoch.Past;
import io.fieldstream.model.patch.PatchWindow;
import io.fieldstream.model.quality.Condition;
import io.fieldstream.model.quality.Watch;
import io.fieldstream.model.quality.Withdrawal;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;

/** Takes a track through one window. */
final class Step {
  /** A site outside the patch's cell is forgotten after this many windows without a row. */
  private static final int GUEST_WINDOWS = 336;

  /** A silent sensor is filled for this long, and at least so many windows. Then it is retired. */
  private static final Duration RETIRE_AFTER = Duration.ofDays(45);

  private static final int RETIRE_WINDOWS = 60;

  /** One that has reported only once, or that moves and is out of the cell, is forgotten sooner. */
  private static final Duration FORGET_AFTER = Duration.ofDays(1);

  private static final int FORGET_WINDOWS = 24;

  final Track track;
  final PatchWindow input;
  final long window;
  final int revision;
  private final Setup setup;
  private final Noted noted;
  private final List<VariableWindow> windows = new ArrayList<>();

  private Step(Track track, PatchWindow input, long window, int revision) {
    this.track = track;
    this.input = input;
    this.window = window;
    this.revision = revision;
    setup = track.setup;
    noted = new Noted(track.roster, input.notes(), window);
  }

  /**
   * Takes the window after the track's last, and gives an outcome for each variable.
   *
   * @param revision that of the window's results; negative if it has none, so that hindsight leaves
   *     its gaps alone
   */
  static List<Outcome> run(Track track, PatchWindow input, long window, int revision) {
    return new Step(track, input, window, revision).run();
  }

  private List<Outcome> run() {
    Member[] met = track.roster.meet(input.rows());
    for (int v = 0; v < setup.variables().size(); v++) {
      windows.add(new VariableWindow(track, v, window, input, met, noted));
    }
    List<SiteResults> results = windows.stream().map(one -> new SiteResults(this, one)).toList();
    track.last = window - 1;
    Optional<FilterPass> filter =
        track.epoch.seatings().isEmpty()
            ? Optional.empty()
            : Optional.of(new FilterPass(track, windows));
    filter
        .map(FilterPass::advance)
        .ifPresentOrElse(
            advance ->
                track.hindsight.follow(
                    advance, track, window, (v, fill) -> results.get(v).addLater(fill)),
            track.hindsight::clear);
    results.forEach(one -> one.map(filter));
    windows.forEach(Judging::judge);
    List<List<Alert>> alerts = windows.stream().map(this::announce).toList();
    results.forEach(SiteResults::fill);
    track.last = window;
    track.steps++;
    if (!input.rows().isEmpty()) {
      track.taken = Math.max(track.taken, track.taken + 1);
      track.age++;
    }
    List<Issued> issued = remember();
    List<Outcome> outcomes =
        IntStream.range(0, results.size())
            .mapToObj(v -> results.get(v).finish(issued, alerts.get(v)))
            .toList();
    track.roster.all().removeIf(this::isGone);
    track.variables.forEach(VariableMemory::fade);
    return outcomes;
  }

  /**
   * Whether the patch speaks for a sensor. A moving one that is missing may be in another patch.
   */
  boolean isAnswerable(Member member) {
    return member.isIn(input.cell(), setup.space())
        && (member.row >= 0 || !member.mobile || input.cell().isEverywhere());
  }

  /**
   * Counts the window against the sensors that had no value, and gives every alert that changed.
   */
  private List<Alert> announce(VariableWindow own) {
    List<Alert> alerts = new ArrayList<>(noted.withdrawn(own.index));
    Set<Member> several = new HashSet<>();
    Arrays.stream(own.members).filter(member -> member.several).forEach(several::add);
    int retire = setup.cadence().windows(RETIRE_AFTER, RETIRE_WINDOWS);
    int forget = setup.cadence().windows(FORGET_AFTER, FORGET_WINDOWS);
    for (Member member : track.roster.all()) {
      Watch watch = member.watches[own.index];
      if (watch == null || noted.isExcused(member, own.index)) {
        continue;
      }
      boolean present =
          member.row >= 0
              && (input.rows().get(member.row).has(own.index) || several.contains(member));
      if (!present && !input.isQuiet()) {
        watch.miss();
      }
      boolean answerable = isAnswerable(member);
      int patience =
          watch.seen() <= 1 && !watch.isUnderAlert()
              ? forget
              : answerable ? retire : member.mobile ? FORGET_WINDOWS : GUEST_WINDOWS;
      if (watch.missed() > patience + (long) own.variable.rules().silentWindows()) {
        watch.withdraw(
            member.site,
            "It has sent nothing for " + watch.missed() + " windows, and is taken as retired.",
            alerts);
        member.watches[own.index] = null;
      } else if (answerable) {
        watch.announce(member.site, own.variable, alerts);
      } else if (watch.isUnderAlert()) {
        watch.withdraw(member.site, Withdrawal.ELSEWHERE.evidence(), alerts);
      }
    }
    alerts.sort(Comparator.comparing(Alert::sensor));
    return alerts;
  }

  /** Without names, a sensor is only remembered until its alerts have cleared. */
  private boolean isGone(Member member) {
    for (Watch watch : member.watches) {
      if (watch != null && (setup.remembers() || watch.isUnderAlert())) {
        return false;
      }
    }
    return true;
  }

  /** Adds the window to the past, and issues its forecasts. */
  private List<Issued> remember() {
    if (!setup.remembers()) {
      return List.of();
    }
    List<Member> members = track.roster.settled();
    int[] ids = members.stream().mapToInt(member -> member.id).toArray();
    double[][] values = new double[windows.size()][];
    byte[][] kinds = new byte[windows.size()][ids.length];
    for (VariableWindow own : windows) {
      int v = own.index;
      values[v] = Columns.filled(ids.length, Double.NaN);
      for (int i = 0; i < ids.length && own.seating != null; i++) {
        int seat = members.get(i).seat(v, track.epoch);
        if (seat >= 0 && (own.ofSeat[seat] < 0 || own.out.get(own.ofSeat[seat]))) {
          values[v][i] = own.seating.scale().invert(own.seating.working(track.state.last(), seat));
          kinds[v][i] = Past.FILLED;
        }
      }
      for (int k = 0; k < own.count(); k++) {
        int i = Arrays.binarySearch(ids, own.members[k].id);
        boolean odd = own.out.get(k) && own.seats[k] < 0 && !own.barred.get(k);
        if (i >= 0 && !own.real.get(k) && (odd || !own.out.get(k))) {
          values[v][i] = own.values[k];
          kinds[v][i] =
              own.watch(k).condition() instanceof Condition.Sound
                  ? (odd ? Past.ODD : Past.MEASURED)
                  : odd || own.watch(k).condition().isLeftOut() ? Past.UNKNOWN : Past.DRIFTED;
        }
        if (own.out.get(k) && own.watch(k).isUnderAlert()) {
          Clocks.keep(track, own.members[k], v, window, own.values[k]);
        }
      }
    }
    List<Site> sites = members.stream().map(member -> member.site).toList();
    Past past =
        new Past(
            window,
            ids,
            values,
            kinds,
            windows.stream().mapToInt(VariableWindow::count).toArray(),
            windows.stream()
                .map(own -> Fusion.atSites(own.given.background(0), sites))
                .toArray(double[][]::new));
    // The forecasts may need this very window, as the one a day before theirs.
    List<Issued> issued = new ArrayList<>();
    track.history.add(new History.Entry(past, issued));
    issued.addAll(Forecasts.issue(track, windows));
    setup.leads().stream()
        .reduce(Math::max)
        .ifPresent(lead -> track.history.dropIssued(window - lead - 1));
    return issued;
  }
}
