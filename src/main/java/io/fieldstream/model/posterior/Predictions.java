package io.fieldstream.model.posterior;

import io.fieldstream.kriging.Quantity;
import io.fieldstream.kriging.Transform;
import io.fieldstream.model.Bytes;
import io.fieldstream.model.Scale;
import java.util.List;

/** Predictions at some places, in the variable's unit and within its limits. */
public final class Predictions {
  /**
   * A place has its weight, its support, and the field's four figures; then maybe a reading's, and
   * whether a background had a part.
   */
  private static final int WEIGHT = 0;

  private static final int SUPPORT = 1;
  private static final int FIELD = 2;
  private static final int READING = 6;
  private static final int BACKED = 10;
  private static final int WITH_READING = 11;

  private final int width;
  private final double[] numbers;

  /**
   * One patch's predictions.
   *
   * @param places the targets that they are for
   */
  public record Part(int[] places, Predictions predictions) {
    public static final Part NONE = new Part(new int[0], new Predictions(READING, new double[0]));

    public void write(Bytes.Writer out) {
      out.putInts(places).putInt(predictions.width).putDoubles(predictions.numbers);
    }

    public static Part read(Bytes.Reader in) {
      return new Part(in.getInts(), new Predictions(in.getInt(), in.getDoubles()));
    }
  }

  private Predictions(int width, double[] numbers) {
    this.width = width;
    this.numbers = numbers;
  }

  /** Room for some of the targets. Only those with names are given a reading. */
  static Predictions blank(Targets targets, int count) {
    int width = targets.ids().isEmpty() ? READING : WITH_READING;
    return new Predictions(width, new double[count * width]);
  }

  void set(int place, double weight, Answer answer, Scale scale) {
    numbers[place * width + WEIGHT] = weight;
    numbers[place * width + SUPPORT] = answer.supported() ? 1 : 0;
    set(place * width + FIELD, answer.field(scale));
    if (width == WITH_READING) {
      set(place * width + READING, answer.reading(scale));
      numbers[place * width + BACKED] = answer.backed() ? 1 : 0;
    }
  }

  private void set(int at, Transform.Estimate estimate) {
    numbers[at] = estimate.mean();
    numbers[at + 1] = estimate.standardError();
    numbers[at + 2] = estimate.lower();
    numbers[at + 3] = estimate.upper();
  }

  /**
   * The weighted mean of the patches' predictions. It is taken in the variable's unit, since each
   * patch chooses its own working scale. Directions are averaged the short way round.
   */
  public static Predictions blend(Targets targets, List<Part> parts, Quantity quantity) {
    Predictions all = blank(targets, targets.places().count());
    int width = all.width;
    for (Part part : parts) {
      double[] own = part.predictions.numbers;
      // A part of format version 2 ends before the last column.
      int its = part.predictions.width;
      for (int k = 0; k < part.places.length; k++) {
        int at = part.places[k] * width;
        all.numbers[at + WEIGHT] += own[k * its + WEIGHT];
        double share = own[k * its + WEIGHT] / all.numbers[at + WEIGHT];
        for (int c = SUPPORT; c < its; c++) {
          double sofar = all.numbers[at + c];
          double value = own[k * its + c];
          boolean isValue = c >= FIELD && c < BACKED && (c - FIELD) % 4 != 1;
          all.numbers[at + c] =
              isValue
                  ? quantity.confine(sofar + share * quantity.difference(value, sofar))
                  : sofar + share * (value - sofar);
        }
      }
    }
    return all;
  }

  public int count() {
    return numbers.length / width;
  }

  /** Whether there is a prediction. There is none from a window with too few samples. */
  public boolean has(int place) {
    return numbers[place * width + WEIGHT] > 0;
  }

  /** False where no sensor says anything of the place, so that the prediction is only a guess. */
  public boolean isSupported(int place) {
    return numbers[place * width + SUPPORT] >= 0.5;
  }

  /** Whether a background had a part in the prediction. Only targets with names say so. */
  public boolean isBacked(int place) {
    return width == WITH_READING && numbers[place * width + BACKED] >= 0.5;
  }

  /** The field, without measurement noise. */
  public Transform.Estimate field(int place) {
    return get(place * width + FIELD);
  }

  /** What a sensor there would read. Only targets with names have this. */
  public Transform.Estimate reading(int place) {
    if (width != WITH_READING) {
      throw new IllegalStateException("only targets with names are given a reading");
    }
    return get(place * width + READING);
  }

  private Transform.Estimate get(int at) {
    return new Transform.Estimate(numbers[at], numbers[at + 1], numbers[at + 2], numbers[at + 3]);
  }
}
