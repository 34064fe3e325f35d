package io.fieldstream.cli;

import static io.fieldstream.cli.Attempt.readings;
import static io.fieldstream.cli.Attempt.rows;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.fieldstream.config.Config;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Each hint is provoked and then followed, in its own words where it gives some. */
class HintsTest {
  private static final String TIME = "2024-03-04T<h>:00Z";
  private static final String LIST = "id,lon,lat\n" + rows("s<s>,<lon>,<lat>");
  private static final String UNPLACED = "in/a.csv<id,time,no2\n" + rows("s<s>," + TIME + ",<v>");
  private static final String HEIGHTS = readings("<v>", "<v>,1<s>", "z");
  private static final String MODEL = "field.background={no2: m.csv}";
  private static final String AREAS = "field.areas=a.json";

  @TempDir private Path folder;

  /** {@code $1} in a remedy is what the pattern's group found. */
  private record Hint(String pattern, List<String> cause, List<String> remedy) {
    Hint followedBy(String... edits) {
      return new Hint(pattern, cause, List.of(edits));
    }

    @Override
    public String toString() {
      return pattern;
    }
  }

  private static Hint hint(String pattern, String... cause) {
    return new Hint(pattern, List.of(cause), List.of());
  }

  private static String area(String properties, int west) {
    return ("a.json<{'features': [{'properties': {%s}, 'geometry': {'type': 'Polygon',"
            + " 'coordinates': [[[%2$d,50],[%3$d,50],[%3$d,51],[%2$d,50]]]}}]}")
        .formatted(properties, west, west + 1)
        .replace('\'', '"');
  }

  private static String model(String header, String row) {
    return "m.csv<" + header + "\n" + rows(row);
  }

  private static Path netcdf(String name) {
    return Path.of("src/test/resources/netcdf", name + ".nc").toAbsolutePath();
  }

  private static String modelWith(String setting) {
    return "field.background={no2: {file: m.csv, " + setting + "}}";
  }

  static Stream<Hint> ofInit() {
    String slashes = readings(TIME, "03/04/2024 <h>:00");
    String odd = readings(TIME, "<h>h 2024#064");
    String twoVariables = readings("<v>", "<v>,1<v>", "pm10");
    String oneMap = model("time,lon,lat,c", TIME + ",<lon>,<lat>,<v>");
    return Stream.of(
        hint("Pass (--time-format day-first)", "init", slashes).followedBy("$1"),
        hint("or (--time-format month-first)", "init", slashes).followedBy("$1"),
        hint("Pass --time-format with a Java pattern", "init", odd)
            .followedBy("--time-format H'h' y'#'D"),
        hint("or (--time none)", "init", odd).followedBy("$1"),
        hint(
                "or --time with other columns",
                "init",
                readings("<v>", "<v>," + TIME, "u"),
                "--time id")
            .followedBy("--time u"),
        hint("pass --time-format, such as (\\w+)", "init", readings(TIME, "1103<h>"))
            .followedBy("--time-format $1"),
        hint(
                "pass --position LON,LAT with its names",
                "init",
                "in/a.csv<id,time,p,q,no2\n" + rows("s<s>," + TIME + ",<lon>,<lat>,<v>"))
            .followedBy("--position p,q"),
        hint(
                "or one name for a distance",
                "init",
                "in/a.csv<id,time,p,no2\n" + rows("s<s>," + TIME + ",<s>.5,<v>"))
            .followedBy("--position p"),
        hint(
                "run again with --position '(.*)'",
                "init",
                "in/a.csv<id,time,gps,no2\n" + rows("s<s>," + TIME + ",<lon> <lat>,<v>"))
            .followedBy("--position $1"),
        hint("pass --locations FILE", "init", UNPLACED, "l.csv<" + LIST)
            .followedBy("--locations @l.csv"),
        hint(
                "give the right list with --locations",
                "init",
                UNPLACED,
                "l.csv<" + LIST,
                "k.csv<id,lon,lat\nx,1,2\ny,3,4",
                "--locations @k.csv")
            .followedBy("--locations @l.csv"),
        hint("as in (--background \\S+)", "init", twoVariables, oneMap, "--background @m.csv")
            .followedBy("$1"));
  }

  static Stream<Hint> ofRows() {
    String odd = readings(TIME, "<h>h 2024#064");
    String listed = "locations={sensor: id, position: [lon, lat]}";
    String twice = readings("<v>", "<v>,1\ns<s>," + TIME + ",<lon>,<lat>,1<v>,2", "poc");
    return Stream.of(
        hint("set input.time-format to (day-first)", readings(TIME, "03/04/2024 <h>:00"))
            .followedBy("input.time-format=$1"),
        hint("set input.time-format, such as (\\S+) or", readings(TIME, "202403<h>"))
            .followedBy("input.time-format=$1"),
        hint("set input.time-format, such as (\\S+) or", readings(TIME, "20240304<h>00"))
            .followedBy("input.time-format=$1"),
        hint("or an epoch time.* or (epoch-\\w+)", readings(TIME, "20240304<h>00"))
            .followedBy("input.time-format=$1"),
        hint("or an epoch time.* or (epoch-\\w+)", readings(TIME, "202403<h>"))
            .followedBy("input.time-format=$1"),
        hint("no known form of time; set input.time-format", odd)
            .followedBy("input.time-format=H'h' y'#'D"),
        hint(
                "hours are HH",
                readings(TIME, "2024-03-04 <h>:00"),
                "input.time-format=yyyy-MM-dd hh:mm")
            .followedBy("input.time-format=yyyy-MM-dd HH:mm"),
        hint(
                "skip that time; check input.zone",
                readings(TIME, "2024-03-31 02:<h>"),
                "input.zone=Europe/Berlin")
            .followedBy("input.zone=UTC"),
        hint("add it to input.missing", readings("<v>", "<v>\ns9," + TIME + ",10,50,oops"))
            .followedBy("input.missing=[oops]"),
        hint("set input.thousands to \\W*?([,.])", readings("<v>", "\"1,2<h>\""))
            .followedBy("input.thousands='$1'"),
        hint(
                "input.non-detects, as in (\\{.*?})",
                readings("<v>", "<<v>"),
                "variables=[a]",
                "input.fields={a: no2}")
            .followedBy("input.non-detects=$1"),
        hint(
                "give it a limit in input.non-detects",
                readings("<v>", "<v>\ns9," + TIME + ",10,50,ND"),
                "input.non-detects={no2: {words: [ND]}}")
            .followedBy("input.non-detects={no2: {words: [ND], limit: 1}}"),
        hint(
                "give that unit its factor in input.units",
                readings("<v>", "<v>,ppm", "u"),
                "input.unit=u",
                "input.units={no2: {ppb: 1}}")
            .followedBy("input.units={no2: {ppb: 1, ppm: 1000}}"),
        hint("add their column to input.instrument", twice).followedBy("input.instrument=poc"),
        hint("choose one with input.keep", twice).followedBy("input.keep={poc: 1}"),
        hint("If the rows are of different times, set input.time", "input.time=", "window=all")
            .followedBy("input.time=time"),
        hint("add its name to input.skip", "in/b.csv<p,q\n1,2\n").followedBy("input.skip=[b.csv]"),
        hint(
                "name its columns in input.columns",
                "in/a.csv<" + rows("s<s>," + TIME + ",<lon>,<lat>,<v>"))
            .followedBy("input.columns=[id, time, lon, lat, no2]"),
        hint(
                "Save the stations as a file of their own",
                "init",
                "in/a.csv<id,filter,lon,lat\n"
                    + rows("s<s>,1,<lon>,<lat>")
                    + "\nid,filter,time,no2\n"
                    + rows("s<s>,1," + TIME + ",<v>"))
            .followedBy(UNPLACED, "l.csv<" + LIST, "--locations @l.csv"),
        hint(
                "needs a locations section in the config, such as (\\{.*})",
                "l.csv<" + LIST,
                "--locations @l.csv")
            .followedBy("locations=$1"),
        hint(
                "Give the station list with --locations",
                UNPLACED,
                listed,
                "input.position=",
                "l.csv<" + LIST)
            .followedBy("--locations @l.csv"),
        hint(
                "set locations.match or locations.strip",
                UNPLACED,
                listed,
                "input.position=",
                "l.csv<" + LIST.replace("s", "X-s"),
                "--locations @l.csv")
            .followedBy("locations={sensor: id, position: [lon, lat], strip: X-}"),
        hint("look swapped", "input.position=[lat, lon]").followedBy("input.position=[lon, lat]"),
        hint("--from must be before --to", "--from 2024-03-05", "--to 2024-03-04")
            .followedBy("--from 2024-03-04", "--to 2024-03-05"),
        hint("is not a time such as (\\S+)", "--from yesterday").followedBy("--from $1"));
  }

  static Stream<Hint> ofTheConfig() {
    String bands = "quantities.no2={unit: µg/m³, bands: %s}";
    String heights = "z.csv<lon,lat,z\n" + rows("<lon>,<lat>,1<s>");
    return Stream.of(
        hint("unknown key; did you mean '(\\w+)'", "field.resduals=true")
            .followedBy("field.resduals=", "field.$1=true"),
        hint("needs covariance.kernels", "sources={}", "variables=[no2, z]", HEIGHTS)
            .followedBy("covariance={kernels: [{ring: [0, 50]}]}"),
        hint("kernels, such as (.*)", "covariance={kernels: []}")
            .followedBy("covariance={kernels: $1}"),
        hint("the window must be all", "input.time=").followedBy("window=all"),
        hint("expected all, or such as (.*)", "window=hourly").followedBy("window=$1"),
        hint("a length of time such as (\\w+)", "window.size=hour").followedBy("window.size=$1"),
        hint(
                "For local days of other windows, use periods",
                "window.size=2h",
                "window.zone=Asia/Tokyo")
            .followedBy("window.zone=", "periods={zone: Asia/Tokyo}"),
        hint("model: learn finds it; remove it", "field.lambda=1").followedBy("field.lambda="),
        hint("needs model: learn", "field.model=fixed", "field.fill=true")
            .followedBy("field.model=learn"),
        hint("whole number of windows; write (\\w+) or", "field.forecast=[90m]")
            .followedBy("field.forecast=[$1]"),
        hint("write one such as (\\w+)", "field.forecast=[1mo]").followedBy("field.forecast=[$1]"),
        hint("write (\\w+) or less", "field.forecast=[30d]").followedBy("field.forecast=[$1]"),
        hint(
                "Set field.grid-covariates to a table with the columns lon, lat, z",
                HEIGHTS,
                heights,
                "field.covariates=[z]")
            .followedBy("field.grid-covariates=z.csv"),
        hint("or (remove the grid)", HEIGHTS, "field.covariates=[z]").followedBy("field.grid="),
        hint(
                "Check its unit in field.grid-covariates",
                HEIGHTS,
                "z.csv<lon,lat,z\n" + rows("<lon>,<lat>,1<s>00"),
                "field.covariates=[z]",
                "field.grid-covariates=z.csv")
            .followedBy(heights),
        hint(
                "give the table as field.background, and remove the covariate",
                HEIGHTS,
                model("time,lon,lat,z", TIME + ",<lon>,<lat>,<v>"),
                "field.covariates=[z]",
                "field.grid-covariates=m.csv")
            .followedBy("field.covariates=", "field.grid-covariates=", MODEL),
        hint("needs field.grid in the config", "field.grid=none", "--netcdf")
            .followedBy("field.grid=[3, 3]"),
        hint("expected true, or keys such as (.*)", "input.non-detects={no2: false}")
            .followedBy("input.non-detects={no2: $1}"),
        hint("or a list such as (.*)", bands.formatted("[1, 2]")).followedBy(bands.formatted("$1")),
        hint("expected such as ('#\\w+')", bands.formatted("[{name: A, colour: red}]"))
            .followedBy(bands.formatted("[{name: A, colour: $1}]")),
        hint(
                "which pollutant this is, as in (.*)",
                "variables=[a]",
                "input.fields={a: no2}",
                "quantities.a={unit: µg/m³, bands: eu-aqi}")
            .followedBy("quantities.a={unit: µg/m³, bands: $1}"),
        hint("say which with unit", "quantities.no2={bands: eu-aqi}")
            .followedBy(bands.formatted("eu-aqi")),
        hint("input.convert can change it", bands.formatted("us-aqi"))
            .followedBy("input.convert={no2: 0.53}", "quantities.no2={unit: ppb, bands: us-aqi}"),
        hint("no time zone; did you mean '(.*)'", "periods={zone: Berlin}")
            .followedBy("periods={zone: $1}"),
        hint("add a size that divides both", "periods={sizes: [1w, 1mo]}")
            .followedBy("periods={sizes: [1d, 1w, 1mo]}"),
        hint(
                "set field.areas or field.points",
                "warnings=[{variable: no2, above: 1}]",
                area("'name': 'a'", 10))
            .followedBy(AREAS),
        hint("as in areas: \\{file: ..., (name: .*?)}", area("'a': 'x', 'b': 'y'", 10), AREAS)
            .followedBy("field.areas={file: a.json, $1}"),
        hint("Widen the bounds", area("'name': 'a'", 12), AREAS)
            .followedBy("space.bounds=[[10, 13], [50, 51]]"),
        hint(
                "or give (\\{column.*})",
                readings("<v>", "<v>,reference", "type"),
                "calibration={references: []}")
            .followedBy("calibration={references: $1}"),
        hint("has no reading; did you mean '(.*)'", "calibration={references: [S-1]}")
            .followedBy("calibration={references: [$1]}"));
  }

  static Stream<Hint> ofBackgrounds() {
    String row = TIME + ",<lon>,<lat>,<v>";
    String plain = model("time,lon,lat,no2", row);
    Path global = netcdf("global-4");
    Path levels = netcdf("levels");
    return Stream.of(
        hint("its file, as in (\\{.*)model.nc", plain, "field.background=m.csv")
            .followedBy("field.background=$1m.csv}"),
        hint("a map for each.*(select: \\{.*?})", "field.background={no2: '" + levels + "'}")
            .followedBy("field.background={no2: {file: '" + levels + "', $1}}"),
        hint("with cdo deltat", "field.background={no2: '" + netcdf("totals") + "'}")
            .followedBy("field.background={no2: '" + netcdf("differences") + "'}"),
        hint("Say which, as in .*(name: .*)}", model("time,lon,lat,a,b", row + ",1"), MODEL)
            .followedBy(modelWith("$1")),
        hint("Say which are the position", model("time,p,q,no2", row), MODEL)
            .followedBy(modelWith("position: [p, q]")),
        hint("Name it, as in .*(time: \\w+)", model("valid,lon,lat,no2", row), MODEL)
            .followedBy(modelWith("$1")),
        hint(
                "write .*(missing: \\[.*])",
                model("time,lon,lat,no2", row + "\n" + TIME + ",10,50,n.a."),
                MODEL)
            .followedBy(modelWith("$1")),
        hint("by a column 'run'", model("time,lon,lat,no2", row + "\n" + row + "1"), MODEL)
            .followedBy(
                model(
                    "time,lon,lat,no2,run",
                    row + ",2024-03-03T00:00Z\n" + row + "1,2024-03-04T00:00Z")),
        hint(
                "to use its pattern as it is, as in .*(scale: 1)",
                "quantities.no2={unit: ppb}",
                "field.background={no2: '" + global + "'}")
            .followedBy("field.background={no2: {file: '" + global + "', $1}}"),
        hint(
                "Give the sensors' unit as (quantities.no2).unit",
                "m/a.csv<time,lon,lat,no2 (ppb)\n" + rows(row),
                "m/b.csv<time,lon,lat,no2 (ppm)\n" + rows(row),
                "field.background={no2: m}")
            .followedBy("$1={unit: ppb}"));
  }

  @ParameterizedTest
  @MethodSource({"ofInit", "ofRows", "ofTheConfig", "ofBackgrounds"})
  void aHintWorksWhenItIsFollowed(Hint hint) throws IOException {
    Attempt attempt = new Attempt(folder);
    attempt.edit(hint.cause);
    Call refused = attempt.run();
    String told = refused.err() + refused.out();
    Matcher words = Pattern.compile(hint.pattern).matcher(told);
    assertThat(words.find()).as(told).isTrue();
    attempt.edit(
        hint.remedy.stream()
            .map(edit -> words.groupCount() == 0 ? edit : edit.replace("$1", words.group(1)))
            .toList());
    Call followed = attempt.run();
    assertThat(followed.exit()).as(told + "and then\n" + followed.err()).isZero();
    assertThat(followed.err() + followed.out())
        .containsPattern("[1-9]\\d* used, \\d+ skipped, 0 rejected")
        .doesNotContainPattern(hint.pattern);
  }

  /** This also covers the hints that need a broker or another program to be followed. */
  @Test
  void everyKeyThatAMessageNamesExists() throws IOException {
    Pattern literal = Pattern.compile("\"(?:\\\\.|[^\"\\\\\\n])*+\"");
    Pattern key =
        Pattern.compile(
            "(?<=["
                + " (])(input|locations|window|space|field|covariance|alerts|output|basis|dashboard)\\.[a-z-]*[a-z](?![\\w(])");
    Set<String> named = new TreeSet<>();
    try (Stream<Path> sources = Files.walk(Path.of("src/main/java"))) {
      for (Path source : sources.filter(Files::isRegularFile).toList()) {
        literal
            .matcher(Files.readString(source))
            .results()
            .flatMap(text -> key.matcher(text.group()).results())
            .map(MatchResult::group)
            .filter(name -> !name.matches(".*\\.(jsonl|csv|html)"))
            .forEach(named::add);
      }
    }
    assertThat(named).hasSizeGreaterThan(30);
    for (String name : named) {
      Attempt attempt = new Attempt(folder);
      attempt.edit(List.of(name + "={no: [such]}"));
      assertThat(
              String.valueOf(
                  catchThrowable(() -> Config.parse(attempt.yaml(), folder.resolve("c.yaml")))))
          .doesNotContain(name + ": unknown key");
    }
  }
}
