package io.fieldstream.model.patch;

import io.fieldstream.model.Bytes;
import io.fieldstream.model.Doubt;
import io.fieldstream.model.Slice;
import java.util.Collections;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;

/**
 * What a window is given for one variable, beside its sensors' values.
 *
 * @param backgrounds its own at lead 0, and those of the windows that it forecasts
 */
public record Given(NavigableMap<Integer, Slice> backgrounds, Doubt doubt) {
  public static final Given NOTHING = new Given(Collections.emptyNavigableMap(), Doubt.NONE);

  public Slice background(int lead) {
    return backgrounds.getOrDefault(lead, Slice.NONE);
  }

  void write(Bytes.Writer out) {
    out.putList(
        List.copyOf(backgrounds.entrySet()),
        entry -> entry.getValue().write(out.putInt(entry.getKey())));
    doubt.write(out);
  }

  static Given read(Bytes.Reader in) {
    NavigableMap<Integer, Slice> backgrounds = new TreeMap<>();
    for (int left = in.getInt(); left > 0; left--) {
      backgrounds.put(in.getInt(), Slice.read(in));
    }
    return new Given(backgrounds, Doubt.read(in));
  }
}
