package io.fieldstream.output.raster;

import static java.util.Objects.requireNonNull;

import io.fieldstream.config.Config;
import io.fieldstream.config.FieldConfig;
import io.fieldstream.config.Grid;
import io.fieldstream.input.netcdf.ClassicHeader;
import io.fieldstream.kriging.Quantity;
import io.fieldstream.space.Space;
import io.fieldstream.window.Windows;
import java.io.BufferedOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * Writes the maps of some windows as one CF NetCDF file, a window at a time. Each variable has its
 * mean, standard error and interval, the chance of being above each threshold, and which cells are
 * supported. A window without a map has the fill value.
 */
public final class NetcdfMaps {
  /** What a replay calls the file. */
  public static final String FILE = "maps.nc";

  /** The title, by which such a file is known. */
  public static final String TITLE = "Fieldstream maps";

  private static final float ABSENT = 0x1.ep122f;
  private static final String WGS_84 =
      "GEOGCS[\"WGS 84\",DATUM[\"WGS_1984\",SPHEROID[\"WGS 84\",6378137,298.257223563]],"
          + "PRIMEM[\"Greenwich\",0],UNIT[\"degree\",0.0174532925199433],AUTHORITY[\"EPSG\",\"4326\"]]";

  /** Where the maps come from. */
  public interface Maps {
    /** Those of a window, by variable. */
    Map<String, Raster> of(String window) throws IOException;
  }

  private final Config config;
  private final List<String> variables;
  private final int lead;
  private final Grid grid;
  private final boolean timed;
  private final ClassicHeader header = new ClassicHeader();
  private final List<String> along = new ArrayList<>();

  /** With a lead, the maps are forecasts, and their times those that they are for. */
  public NetcdfMaps(Config config, List<String> variables, int lead) {
    this.config = config;
    this.variables = variables;
    this.lead = lead;
    grid = config.field().flatMap(FieldConfig::grid).orElseThrow();
    timed = !(config.windows() instanceof Windows.All);
    IntStream.range(0, grid.shape().length).forEach(this::declareAxis);
    if (isGeographic()) {
      Map<String, Object> crs = header.variable("crs", ClassicHeader.Type.INT, List.of());
      crs.put("grid_mapping_name", "latitude_longitude");
      crs.put("crs_wkt", WGS_84);
    }
    if (timed) {
      declareTime();
    }
    variables.forEach(this::declare);
  }

  private boolean isGeographic() {
    return config.space().hasLongitude() && grid.shape().length > 1;
  }

  private void declareAxis(int axis) {
    boolean degrees = isGeographic() && axis < 2;
    String name = (degrees ? List.of("lon", "lat") : List.of("x", "y", "z")).get(axis);
    header.dimension(name, grid.shape()[axis]);
    along.add(0, name);
    Map<String, Object> said = header.variable(name, ClassicHeader.Type.DOUBLE, List.of(name));
    said.put("axis", "XYZ".substring(axis, axis + 1));
    if (degrees) {
      said.put("standard_name", axis == 0 ? "longitude" : "latitude");
      said.put("units", axis == 0 ? "degrees_east" : "degrees_north");
    } else if (axis < 2) {
      said.put("standard_name", "projection_" + name + "_coordinate");
    }
  }

  private void declareTime() {
    header.dimension("time", 0);
    header.dimension("ends", 2);
    along.add(0, "time");
    Map<String, Object> said = header.variable("time", ClassicHeader.Type.DOUBLE, List.of("time"));
    said.put("standard_name", "time");
    said.put("long_name", "the start of the window");
    said.put("units", "seconds since 1970-01-01 00:00:00");
    said.put("calendar", "proleptic_gregorian");
    said.put("axis", "T");
    said.put("bounds", "time_bounds");
    header.variable("time_bounds", ClassicHeader.Type.DOUBLE, List.of("time", "ends"));
  }

  private void declare(String variable) {
    Quantity quantity = Scale.quantityOf(config, variable);
    // The CF conventions spell units as UDUNITS does.
    String unit =
        quantity
            .unit()
            .replaceAll("[µμ]", "u")
            .replace("³", "3")
            .replace("²", "2")
            .replaceFirst("^°([CF])$", "deg$1")
            .replaceFirst("^°$", "degree");
    Map<String, Object> mean = layer(variable, variable, unit);
    if (timed) {
      mean.put("cell_methods", quantity.summed() ? "time: sum" : "time: mean");
    }
    layer(variable + "_standard_error", "the standard error of " + variable, unit);
    layer(variable + "_lower", "the lower end of the 95% interval of " + variable, unit);
    layer(variable + "_upper", "the upper end of the 95% interval of " + variable, unit);
    for (double threshold : config.questions().thresholds(variable)) {
      String level = Raster.spell(threshold);
      layer(
              variable + "_above_" + level.replace("-", "minus"),
              "the chance that " + variable + " is above " + level,
              "1")
          .put("threshold", threshold);
    }
    Map<String, Object> supported =
        add(
            variable + "_supported",
            ClassicHeader.Type.BYTE,
            "whether a sensor says anything of " + variable + " here");
    supported.put("flag_values", new byte[] {0, 1});
    supported.put("flag_meanings", "unsupported supported");
  }

  private Map<String, Object> add(String name, ClassicHeader.Type type, String meaning) {
    Map<String, Object> said = header.variable(header.freeName(name), type, along);
    said.put("long_name", meaning);
    if (isGeographic()) {
      said.put("grid_mapping", "crs");
    }
    return said;
  }

  private Map<String, Object> layer(String name, String meaning, String unit) {
    Map<String, Object> said = add(name, ClassicHeader.Type.FLOAT, meaning);
    said.put("_FillValue", ABSENT);
    if (!unit.isEmpty()) {
      said.put("units", unit);
    }
    return said;
  }

  /** Writes the windows with these starts, of which there is at least one. */
  public void write(List<String> windows, Maps maps, OutputStream stream) throws IOException {
    DataOutputStream out = new DataOutputStream(new BufferedOutputStream(stream, 1 << 16));
    Map<String, Object> about = new LinkedHashMap<>();
    about.put("title", TITLE);
    about.put("Conventions", "CF-1.8");
    about.put(
        "source",
        "the network "
            + config.name()
            + (lead > 0 ? ", forecast with a lead of " + lead + " windows" : ""));
    out.write(header.toBytes(about, timed ? windows.size() : 0));
    Space space = config.space();
    for (int axis = 0; axis < grid.shape().length; axis++) {
      for (int i = 0; i < grid.shape()[axis]; i++) {
        out.writeDouble(space.lower(axis) + (i + 0.5) * space.extent(axis) / grid.shape()[axis]);
      }
    }
    out.write(new byte[isGeographic() ? 4 : 0]);
    for (String window : windows) {
      if (timed) {
        Windows all = config.windows();
        long number = all.last(Instant.parse(window).toEpochMilli()) + lead;
        for (Instant time : Arrays.asList(all.start(number), all.start(number), all.end(number))) {
          out.writeDouble(requireNonNull(time).toEpochMilli() / 1000.0);
        }
      }
      Map<String, Raster> found = maps.of(window);
      for (String variable : variables) {
        write(variable, Raster.on(space, grid, found.get(variable)), out);
      }
    }
    out.flush();
  }

  private void write(String variable, Raster raster, DataOutputStream out) throws IOException {
    List<double[]> layers =
        new ArrayList<>(List.of(raster.mean, raster.standardError, raster.lower, raster.upper));
    layers.addAll(raster.chances(config, variable).values());
    for (double[] layer : layers) {
      for (double value : layer) {
        out.writeFloat(Float.isFinite((float) value) ? (float) value : ABSENT);
      }
    }
    for (boolean supported : raster.supported) {
      out.writeBoolean(supported);
    }
    out.write(new byte[-raster.supported.length & 3]);
  }
}
