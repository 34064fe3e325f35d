package io.fieldstream.output.results;

import io.fieldstream.avro.CalibrationAgreement;
import io.fieldstream.avro.CalibrationRecord;
import io.fieldstream.avro.CalibrationTerm;
import io.fieldstream.config.CalibrationConfig;
import io.fieldstream.config.Config;
import io.fieldstream.model.Columns;
import io.fieldstream.model.calibration.Agreement;
import io.fieldstream.model.calibration.Calibrator;
import io.fieldstream.model.calibration.Correction;
import io.fieldstream.model.calibration.Pair;
import io.fieldstream.model.calibration.Pairing;
import io.fieldstream.wire.Lists;
import io.fieldstream.wire.Output;
import io.fieldstream.wire.Result;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Makes one variable's calibration into records: one for the network, and one for each sensor. */
public final class CalibrationRecords {
  /** Fewer pairs than this are too little to calibrate from. */
  private static final int ENOUGH = 48;

  private static final int EXAMPLES = 200;

  private final CalibrationConfig wanted;
  private final WindowLabel label;
  private final String variable;

  public CalibrationRecords(Config config, WindowLabel label, String variable) {
    wanted = config.marks().calibration().orElseThrow();
    this.label = label;
    this.variable = variable;
  }

  private CalibrationRecord blank() {
    return CalibrationRecord.newBuilder().setVariable(variable).build();
  }

  /** What the references show of a correction, from fits that did not have them. */
  public CalibrationRecord findings(Calibrator.Learned learned) {
    List<Pair> pairs = learned.pairs();
    int n = pairs.size();
    double[] truth = Columns.of(n, i -> pairs.get(i).truth());
    double[] raw = Columns.of(n, i -> pairs.get(i).raw());
    int shown = Math.min(EXAMPLES, n);
    int[] examples = IntStream.range(0, shown).map(k -> (int) ((long) k * n / shown)).toArray();
    CalibrationRecord record = blank();
    record.setPairs(n);
    record.setReferences(pairs.stream().map(Pair::reference).distinct().sorted().toList());
    record.setRaw(agreement(truth, raw, examples));
    record.setCorrected(agreement(truth, learned.unseen(), examples));
    record.setReferenceValues(Lists.of(Columns.select(truth, examples)));
    return record;
  }

  private static CalibrationAgreement agreement(double[] truth, double[] values, int[] examples) {
    Agreement found = Agreement.of(truth, values);
    return new CalibrationAgreement(
        found.slope(),
        found.intercept(),
        found.r2(),
        found.rmse(),
        found.bias(),
        Lists.of(Columns.select(values, examples)));
  }

  /** Adds the network's record, and those of the sensors that have a value in the window. */
  public void add(
      Optional<CalibrationRecord> findings,
      Correction correction,
      List<Pairing.Value> references,
      List<Pairing.Value> cheap,
      ResultList results) {
    CalibrationRecord network =
        findings.map(known -> CalibrationRecord.newBuilder(known).build()).orElseGet(this::blank);
    describe(network, correction, Correction.Line.SAME);
    network.setDoubt(correction.doubt().deviation());
    network.setStatus(
        network.getPairs() == 0 ? "none" : network.getPairs() < ENOUGH ? "too-little" : "ok");
    Set<String> known = new TreeSet<>(network.getReferences());
    Stream.concat(references.stream(), cheap.stream()).forEach(one -> known.add(one.sensor()));
    network.setDescription(
        Stream.concat(Stream.of(sentence(network)), wanted.unknownAmong(known).stream())
            .collect(Collectors.joining(" ")));
    results.add(new Result(Output.CALIBRATION, WindowLabel.escape(variable), network));
    addSensors(references, Correction.NONE, "reference", results);
    addSensors(cheap, correction, network.getPairs() == 0 ? "none" : "shared", results);
  }

  private void addSensors(
      List<Pairing.Value> values, Correction correction, String status, ResultList results) {
    List<String> sensors = values.stream().map(Pairing.Value::sensor).distinct().sorted().toList();
    results.add(
        Output.CALIBRATION,
        sensors.size(),
        i -> {
          CalibrationRecord record = blank();
          record.setSensor(sensors.get(i));
          record.setStatus(correction.own().containsKey(sensors.get(i)) ? "own" : status);
          describe(
              record,
              correction,
              correction.own().getOrDefault(sensors.get(i), Correction.Line.SAME));
          return record;
        },
        record -> WindowLabel.escape(variable) + "/" + WindowLabel.escape(record.getSensor()));
  }

  private void describe(CalibrationRecord record, Correction correction, Correction.Line own) {
    record.setWindowStart(label.start());
    record.setWindowEnd(label.end());
    record.setFactor(own.factor() * correction.shared().factor());
    record.setOffset(own.at(correction.shared().offset()));
    double typical = correction.doubt().typical();
    double corrected = record.getOffset() + record.getFactor() * typical;
    record.setGain(corrected > 0 ? typical / corrected : null);
    record.setTerms(
        IntStream.range(0, correction.terms().size())
            .mapToObj(
                t -> {
                  Correction.Term term = correction.terms().get(t);
                  return new CalibrationTerm(
                      wanted.terms().get(t),
                      term.centre(),
                      term.lowest(),
                      term.highest(),
                      own.factor() * term.shift(),
                      own.factor() * term.slope(),
                      own.factor() * term.curve());
                })
            .toList());
  }

  private String sentence(CalibrationRecord network) {
    int references = network.getReferences().size();
    String source =
        String.format(
            Locale.ROOT,
            "%,d comparisons with %,d %s",
            network.getPairs(),
            references,
            references == 1 ? "reference" : "references");
    return network.getPairs() == 0
        ? "No reference has reported "
            + variable
            + " in a window with other sensors, so their values are not corrected."
        : network.getPairs() < ENOUGH
            ? "There is too little to calibrate "
                + variable
                + " from: "
                + source
                + ", where "
                + ENOUGH
                + " are wanted. The correction is a rough one."
            : String.format(
                Locale.ROOT,
                "The correction of %s rests on %s. On values that it had not seen, it takes the"
                    + " error from %.3g to %.3g.",
                variable,
                source,
                network.getRaw().getRmse(),
                network.getCorrected().getRmse());
  }
}
