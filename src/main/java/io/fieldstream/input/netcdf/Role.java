package io.fieldstream.input.netcdf;

import java.util.Locale;

/** What a variable can be to the others, known by its units, its standard name or its name. */
public enum Role {
  LONGITUDE("degrees?_?(e|east)", "longitude", "x?long?|longitude|nav_lon|lons|lon_?[0-9a-z]{1,3}"),
  LATITUDE("degrees?_?(n|north)", "latitude", "x?lat|latitude|nav_lat|lats|lat_?[0-9a-z]{1,3}"),
  X("", "projection_x_coordinate", "x|xc|easting"),
  Y("", "projection_y_coordinate", "y|yc|northing");

  private final String units;
  private final String standardName;
  private final String names;

  Role(String units, String standardName, String names) {
    this.units = units;
    this.standardName = standardName;
    this.names = names;
  }

  /** Whether a table's column or a variable is usually called so. */
  public boolean isCalled(String name) {
    return name.toLowerCase(Locale.ROOT).matches(names);
  }

  /** A rotated pole's coordinates are in degrees too, and are neither. */
  public boolean fits(Variable variable) {
    String standard = variable.says("standard_name");
    String unit = variable.says("units").toLowerCase(Locale.ROOT);
    return !variable.isText()
        && !standard.startsWith("grid_")
        && (standard.equals(standardName)
            || (!unit.isEmpty() && unit.matches(units))
            || isCalled(variable.name()));
  }
}
