package io.fieldstream.input.survey;

import static io.fieldstream.input.survey.Trial.byHour;
import static io.fieldstream.input.survey.Trial.bySite;
import static io.fieldstream.input.survey.Trial.rows;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.fieldstream.input.files.Packed;
import io.fieldstream.window.Reading;
import java.nio.file.Path;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** One network, in any layout, gives the same readings under the config that is drafted for it. */
class LayoutsTest {
  private static final String LIST =
      "code,town,lat,lon\n" + bySite("<id>,<name>,<lat>,<lon>", "\n");
  private static final Map<String, Consumer<Trial>> LAYOUTS = new LinkedHashMap<>();

  private static void table(String name, String header, String row) {
    LAYOUTS.put(name, trial -> trial.file("a.csv", header + "\n" + rows(row)));
  }

  private static void listed(String name, String header, String row, String list) {
    LAYOUTS.put(name, trial -> trial.file("a.csv", header + "\n" + rows(row)).list(list));
  }

  private static void json(String name, String start, String row, String end) {
    String items = rows(row).strip().replace("\n", ",\n");
    LAYOUTS.put(name, trial -> trial.file("a.json", (start + items + end).replace('\'', '"')));
  }

  private static void time(String header, String cells) {
    table(
        header + " " + cells,
        "id;lon;lat;" + header + ";no2",
        "<id>;<lon>;<lat>;" + cells + ";<v>");
  }

  static {
    time("date", "<dd MMM yyyy HH:mm>");
    time("date", "<MMMM d, yyyy h:mm a>");
    time("when", "<EEE, dd MMM yyyy HH:mm:ss> GMT");
    time("date", "<dd-MMM-yy HH:mm>");
    time("date;time", "<dd>\u00a0Mar\u00a02024;<h:mm>\u202f<a>");
    time("Datum", "<d>. März <yyyy H:mm>");
    time("date", "<M/d/yy h:mm:ss a>");
    time("MESS_DATUM", "<yyyyMMddHH>");
    time("stamp", "<yyyyMMdd HHmm>");
    time("date;time", "<dd/MM/yyyy>;<Hmm>");
    time("date;time", "45365;<HH:mm>");
    time("YYYYMMDD;HH", "<yyyyMMdd>;<H>");
    time("Hora;Data", "<HH:mm>;<yyyy-MM-dd>");
    time("ANO;MES;DIA;HORA", "<yyyy>;<M>;<d>;<H>");
    time("year;month;day;time", "<yyyy>;<MMM>;<d>;<HH:mm>");
    time("year;doy;hour", "<yyyy>;<D>;<H>");
    time("installed;measured", "2019-01-01;<t>");
    time("Date Local;Time Local;Date GMT;Time GMT", "2024-03-13;<hh>:30;<yyyy-MM-dd>;<HH:mm>");
    table(
        "German",
        "Messstelle;Zeit;Breite;Länge;Wert",
        "<name>;<dd.MM.yyyy HH:mm>;<lat,>;<lon,>;<v,>");
    table("Spanish", "estación,fecha,latitud,longitud,valor", "<id>,<t>,<lat>,<lon>,<v>");
    table("unknown names", "állomás,idő,szél,hossz,érték", "<name>,<t>,<lat>,<lon>,<v>");
    table("x and y in degrees", "id,time,X,Y,no2", "<id>,<t>,<lon>,<lat>,<v>");
    table("WKT", "id,time,geom,no2", "<id>,<t>,POINT (<lon> <lat>),<v>");
    table("one cell", "id,time,where,no2", "<id>,<t>,\"(<lat>, <lon>)\",<v>");
    table("hemispheres", "id,time,lat,lon,no2", "<id>,<t>,<lat>°N,<lon> E,<v>");
    table("no header", "", "<name>|<t>|<lat>|<lon>|<v>");
    table("no id", "time,lat,lon,parameter,value", "<t>,<lat>,<lon>,no2,<v>");
    table(
        "report ids",
        "id,,time,lat,lon,no2,qc,county",
        "r<row>,<row>,<t>,<lat>,<lon>,<v>,<H>,0<id>");
    table(
        "formats",
        "# rdb\nsite_no\tdatetime\tdec_lat_va\tdec_long_va\tlev_va\n15s\t20d\t9s\t9s\t8n",
        "<id>\t<t>\t<lat>\t<lon>\t<v>");
    table("trailing comma", "No errors\n5 ms\nid,time,lat,lon,no2", "<id>,<t>,<lat>,<lon>,<v>,");
    table(
        "padded title",
        "Export,,,,\n,,,,\nid,time,lat,lon,no2\n,UTC,deg,deg,ppb",
        "<id>,<t>,<lat>,<lon>,<v>");
    listed("zeros", "sta;date;t", "00<id>;<t>;<v>", LIST);
    listed("prefix", "n,where,time,no2", "<row>,NET:<id>,<t>,<v>", LIST);
    listed("names", "place,time,no2", "<name>,<t>,<v>", LIST.toUpperCase(Locale.ROOT));
    listed(
        "a name that nearly joins",
        "station,time,no2",
        "<id>,<t>,<v>",
        "short,station,lat,lon\n"
            + Trial.sites()
                .map(site -> site.fill("<id>,Road " + (704 + 3 * site.site()) + ",<lat>,<lon>"))
                .collect(Collectors.joining("\n")));
    listed("float ids", "station,time,no2", "<id>.0,<t>,<v>", LIST);
    listed(
        "GeoJSON list",
        "station,time,no2",
        "<id>,<t>,<v>",
        ("{'features':["
                + bySite(
                    "{'geometry':{'coordinates':[<lon>,<lat>,9]},'properties':{'k':<id>}}", ",")
                + "]}")
            .replace('\'', '"'));
    json(
        "fields and data",
        "{'fields':['sensor_index','time','latitude','longitude','pm2.5'],'data':[",
        "[<id>,'<t>',<lat>,<lon>,<v>]",
        "]}");
    json(
        "table",
        "{'table':{'columnNames':['station','time','latitude','longitude','wtmp'],'rows':[",
        "['<id>','<t>',<lat>,<lon>,<v>]",
        "]}}");
    json(
        "wrapped",
        "{'meta':{'page':1},'results':[",
        "{'locationId':<id>,'date':{'utc':'<t>'},'coordinates':{'latitude':<lat>,'longitude':<lon>},'parameter':'no2','value':<v>}",
        "]}");
    json(
        "clouds",
        "[",
        "{'icaoId':'K<id>','reportTime':'<t>','lat':<lat>,'lon':<lon>,'temp':<v>,'clouds':[{'cover':'FEW','base':<row>}]}",
        "]");
    json(
        "long GeoJSON",
        "{'type':'FeatureCollection','features':[",
        "{'geometry':{'type':'Point','coordinates':[<lon>,<lat>]},'properties':{'id':<id>,'time':'<t>','no2':<v>,'note':'"
            + "x".repeat(40_000)
            + "'}}",
        "]}");
    LAYOUTS.put(
        "a column a sensor",
        trial ->
            trial
                .file("no2.csv", "time," + bySite("<id>", ",") + "\n" + byHour("<t>", ",<v>"))
                .list(LIST));
    LAYOUTS.put(
        "a column a sensor, unnamed time",
        trial ->
            trial
                .file(
                    "a.csv", "," + bySite("<name> - Temp (°C)", ",") + "\n" + byHour("<t>", ",<v>"))
                .list(LIST));
    LAYOUTS.put(
        "positions above",
        trial ->
            trial.file(
                "a.csv",
                "Site,"
                    + bySite("<name>", ",")
                    + "\nLatitude,"
                    + bySite("<lat>", ",")
                    + "\nLongitude,"
                    + bySite("<lon>", ",")
                    + "\nDate"
                    + ",NO2".repeat(Trial.SITES)
                    + "\n"
                    + byHour("<t>", ",<v>")));
    LAYOUTS.put(
        "positions below",
        trial ->
            trial.file(
                "a.csv",
                "date,"
                    + bySite("S<id>", ",")
                    + "\nlon,"
                    + bySite("<lon>", ",")
                    + "\nlat,"
                    + bySite("<lat>", ",")
                    + "\n"
                    + byHour("<t>", ",<v>")));
    LAYOUTS.put(
        "a column a time",
        trial ->
            trial.file(
                "a.csv",
                "station,lat,lon"
                    + byHour(",<t>", "").replace("\n", "")
                    + "\n"
                    + across("<id>,<lat>,<lon>", 0, 0)));
    LAYOUTS.put(
        "a column an hour",
        trial ->
            trial
                .file(
                    "a.csv",
                    "ESTACION,ANO,MES,DIA"
                        + IntStream.rangeClosed(1, 24)
                            .mapToObj(hour -> ",H%02d".formatted(hour))
                            .collect(Collectors.joining())
                        + "\n"
                        + across("<id>,2024,3,14", 9, 11))
                .list(LIST));
    LAYOUTS.put(
        "id in a file's name",
        trial -> trial.fileEach("2024-03-14_box_<id>_raw.csv", "time,no2", "<t>,<v>").list(LIST));
    LAYOUTS.put(
        "position in a title's cells",
        trial ->
            trial.fileEach(
                "<name>.csv",
                "Latitude,<lat>,\nLongitude,<lon>,\nHeight,9,\ntime,no2,note",
                "<t>,<v>,"));
    LAYOUTS.put(
        "position in one line of a title",
        trial ->
            trial.fileEach(
                "<id>.csv", "location,G,<lat>,<lon>\ndata\ntime,a,b,c,d,e,f,no2", "<t>,,,,,,,<v>"));
    LAYOUTS.put(
        "id in a folder's name",
        trial -> trial.fileEach("<name>/log.csv", "time,no2", "<t>,<v>").list(LIST));
    LAYOUTS.put(
        "position in a title",
        trial ->
            trial.fileEach(
                "<name>.txt", "# Latitude: <lat>\n# Longitude: <lon>\ntime,no2", "<t>,<v>"));
    LAYOUTS.put(
        "a list and notes among the files",
        trial ->
            trial
                .fileEach("<id>.csv", "time,no2", "<t>,<v>")
                .file("stations.csv", LIST)
                .file("notes.txt", "Made up.")
                .file("grid.nc", "CDF\1\0\0"));
    LAYOUTS.put(
        "a zip",
        trial ->
            trial.file(
                "a.zip",
                Packed.zip(
                    Map.of(
                        "../../out/a.csv",
                        ("id,time,no2\n" + rows("<id>,<t>,<v>")).getBytes(UTF_8),
                        "__MACOSX/._a.csv",
                        new byte[9],
                        "sites.xlsx",
                        Packed.workbook(Map.of("Sheet1", LIST))))));
    LAYOUTS.put(
        "two sheets",
        trial ->
            trial.file(
                "a.xlsx",
                Packed.workbook(
                    Map.of(
                        "About",
                        "A survey",
                        "Sites",
                        LIST,
                        "Data",
                        "Spring\n\nsite,time,no2\n" + rows("<id>,<yyyy-MM-dd'T'HH:mm>,<v>")))));
  }

  /** A line a site, with its hours between some empty cells. */
  private static String across(String start, int before, int after) {
    return Trial.sites()
        .map(
            site ->
                site.fill(start)
                    + ",".repeat(before)
                    + Trial.cells()
                        .filter(cell -> cell.site() == site.site())
                        .map(cell -> cell.fill(",<v>"))
                        .collect(Collectors.joining())
                    + ",".repeat(after))
        .collect(Collectors.joining("\n"));
  }

  static Stream<String> layouts() {
    return LAYOUTS.keySet().stream();
  }

  @ParameterizedTest
  @MethodSource("layouts")
  void givesTheNetwork(String layout, @TempDir Path folder) {
    Trial trial = new Trial(folder);
    LAYOUTS.get(layout).accept(trial);
    String about = layout + "\n" + trial.draft();
    assertThat(trial.rejected).as(about).isEmpty();
    assertThat(trial.config.variables()).as(about).hasSize(1);
    assertThat(trial.readings.stream().map(Reading::sensor).distinct())
        .as(about)
        .hasSize(Trial.SITES);
    assertThat(trial.readings.stream().map(LayoutsTest::facts))
        .as(about)
        .containsExactlyInAnyOrderElementsOf(
            Trial.cells()
                .map(
                    cell ->
                        List.<Object>of(
                            cell.lon(),
                            cell.lat(),
                            cell.time().toInstant(ZoneOffset.UTC),
                            cell.value()))
                .toList());
  }

  private static List<Object> facts(Reading reading) {
    return List.of(
        reading.position()[0],
        reading.position()[1],
        Instant.ofEpochMilli(reading.time()).truncatedTo(ChronoUnit.HOURS),
        reading.values()[0]);
  }
}
