package io.fieldstream.input.survey;

import java.text.Normalizer;
import java.util.Locale;
import java.util.regex.Pattern;

/**
 * The usual names of columns in the main European languages. They are matched in lower case,
 * without accents or a unit in brackets, and with an underscore between words.
 */
enum Term {
  LONGITUDE(
      "lon|long|lng|longitude?|longitudine|lange|laenge|lae?ngengrad|geo_?lae?nge|lengte(graad)?|dlugosc|langd|laengde|pituusaste"),
  LATITUDE(
      "lat|latitude?|lattitude|latitudine|breite|breitengrad|geo_?breite|breedte(graad)?|szerokosc|bredde?|leveysaste"),
  LONGITUDE_WITHIN(word("lon|long|lng|longitude?|longitudine|lae?nge|dlugosc") + "|.*longitude?.*"),
  LATITUDE_WITHIN(word("lat|latitude?|latitudine|breite|szerokosc") + "|.*latitude?.*"),
  X(
      axis(
          "x|easting|east|rechtswert|ostwert|utm_?e|km|chainage|(river|stream|fluss|strom|road|route|track|line)_?(km|kilomet(er|re)|miles?)|rkm")),
  Y(axis("y|northing|north|hochwert|nordwert|utm_?n")),
  Z(axis("z")),
  POINT(
      word(
          "coord\\w*|koord\\w*|geom\\w*|wkt|geo|point|position|posicion|location|localisation|ubicacion|gps|lat_?lo?ng?|lon_?lat|wgs_?84")),
  ELEVATION(
      word("elev\\w*|alt|altitud\\w*|hoe?he|stationshoe?he|hoogte|quota|altura|wysokosc|masl")
          + "|height|z|flight_?level"),
  TIME(
      ".*(time|date|epoch|zeit|datum|fecha|tijd|horodat|yyyymmdd|aaaammjj).*|ts|t|dt|sampled|collected|day|jour|dag|tag|giorno|dia|valid|utc|tid|czas|data(_.*)?|.*_at|last_(seen|updated?|modified)|column|(period_)?(start|begin|end)"),
  SURELY_TIME(
      "(obs\\w*_|sample_|local_|mess_?)?(date|time|date_?time|time_?stamp|datum|zeit|zeitstempel|fecha|tijd)(_(utc|gmt|local))?"),
  BOOKKEEPING_TIME(
      ".*(creat|updat|modif|insert|receiv|receipt|entry|chang|install|publi|open|clos|first|since).*"),
  END(word("end|ending|ende|fin|fine|bis|eind\\w*|einde|to|until|stop")),
  START(word("since|from|start\\w*|begin\\w*|von|debut|inicio|inizio|van|install\\w*")),
  YEAR("year|yyyy|yy|yr|jahr|annee|an|ano|anno|jaar|rok|ar"),
  MONTH("month|mm|mo|mon|monat|mois|mes|mese|maand|miesiac"),
  DAY("day|dd|dy|da|tag|jour|dia|giorno|dag|dzien"),
  DAY_OF_YEAR("doy|yday|day_of_year|julian_?day|jday"),
  HOUR("(hour|hh|hr|stunde|heure|hora|ora|uur|godzina)(_(utc|gmt|local|lst|ending|end))?"),
  MINUTE("minute|minuto|minuut|min|mm|mn|mi"),
  SECOND("second|sec|ss|sekunde"),
  STATION_ID(together(Stems.STATION, Stems.ID)),
  DEVICE_ID(together(Stems.DEVICE, Stems.ID) + "|dev_?eui|mac|serial(_\\w+)?"),
  STATION(Stems.STATION + "|" + Stems.DEVICE + "|icao(_?id)?|wmo(_?id)?"),
  ID("id|fid|uid|uuid|code|codigo|codice|identifier"),
  NAME(
      "name|nom|nombre|nome|naam|nazwa|label|"
          + together(Stems.STATION + "|" + Stems.DEVICE, "name|nom|nombre|nome|naam")),
  INSTRUMENT(
      "(parameter_)?occurrence(_code)?|"
          + word("instrument|channel|kanal|replicate|probe|depth|tiefe|profondeur|profundidad")),
  VARIABLE(
      "(parameter|param|variable|pollutant|polluant|element|measurand|metric|component|komponente|schadstoff|contaminante|inquinante|parametro|parametre|magnitud|species|quantity|characteristic|phenomenon|analyte|formula|datatype)(_?name)?|measurement_(type|name)"),
  VALUE(
      "(sample_|result_?(measure_?)?|obs_|data_|mess|meet)?(value|measurement|result|concentration|reading|wert|valeur|valor|valore|waarde|wartosc)|val|resulta(t|do)(_obs)?|result_measure"),
  UNIT(
      word("units?|uom|einheit|unite|unidad(es)?|unita|eenheid|jednostka")
          + "|unit_?of_?measure\\w*"),
  /** A laboratory's limit of detection. */
  LIMIT(
      word(
              "lod|loq|mdl|dl|rl|pql|(detection|reporting|quantitation|quantification)_?limit|nachweisgrenze|bestimmungsgrenze")
          + "|limit|.*limit_(of_\\w+|measure_\\w*value)"),
  /** One of a well's openings, or its depth. */
  SCREEN(
      word("screens?|screened|piezometer|filter_?(no|nr|nummer|number|id|top|bottom|depth)")
          + "|filter"),
  INDOOR("(is_)?indoors?|inside|location_type|exposure"),
  FLAG(
      word(
          "flags?|qual|rmk|remarks?|qc|qa|qn|quality|qualifiers?|status|valid\\w*|verif\\w*|qualit\\w*|attributes")),
  /** Codes, counters, housekeeping and a site's constants. */
  NOT_MEASURED(
      word(
              Stems.ID
                  + "|cd|fips|zip|postcode|plz|type|version|firmware|count|counter|cnt|seq\\w*|row|n_?obs|complete\\w*|coverage|rssi|snr|signal|battery|batt|vbat|uptime|memory|pin|port|interval|duration|offset|utc|tz|accuracy|acy|hdop|satellites|rating|confidence|uncertainty|method|unnamed")
          + "|.*(time|date)(_.*|stamp)?|n|samples|sampling_rate|week(day)?|dow|\\d+");

  private static final class Stems {
    static final String STATION =
        "stations?|site|location|stn|sta|st|buoy|gauge|gage|well|monitor|estacion|estacao|stazione|stacj[ai]|messstelle|standort|poste|meetpunt|locatie|sampling_?point";
    static final String DEVICE =
        "sensors?|device|node|box|logger|capteur|sensore|gerae?t|toestel|dispositivo|czujnik";
    static final String ID =
        "id|ids|index|idx|code|number|num|no|nr|ref|key|numer|numero|nummer|cod|codigo|codice|kod|kennung|identifier";
  }

  private final Pattern pattern;

  Term(String pattern) {
    this.pattern = Pattern.compile(pattern);
  }

  /** One of some words, among any others. */
  static String word(String words) {
    return "(.*_)?(" + words + ")(_.*)?";
  }

  private static String axis(String names) {
    return "((utm|coord\\w*|pos|point|site|station|geometry)_?)?("
        + names
        + ")(_?(loc|coord\\w*|m|km|utm\\w*|wgs_?84|l93|rd|etrs\\w*))?";
  }

  private static String together(String things, String kinds) {
    return "(.*_)?(("
        + things
        + ")_?("
        + kinds
        + ")|("
        + kinds
        + ")_?(de_)?("
        + things
        + "))(_\\w\\w)?";
  }

  /** Whether a name is this term: as a whole, or in the last part of a pointer. */
  boolean names(String name) {
    String plain = plain(lastPart(name));
    return pattern.matcher(plain).matches()
        || ProviderNames.has(this, plain)
        || (name.startsWith("/") && isIdentity() && pattern.matcher(plain(name)).matches());
  }

  private boolean isIdentity() {
    return this == STATION_ID || this == DEVICE_ID || this == NAME || this == UNIT || this == TIME;
  }

  static String lastPart(String name) {
    return name.startsWith("/") ? name.substring(name.lastIndexOf('/') + 1) : name;
  }

  static String plain(String name) {
    String start = name.substring(0, Math.min(name.length(), 100));
    return Normalizer.normalize(
            start.replaceAll("(\\p{Ll}\\p{Ll})(\\p{Lu})", "$1_$2"), Normalizer.Form.NFD)
        .toLowerCase(Locale.ROOT)
        .replace('ł', 'l')
        .replaceAll("\\p{M}|(?<=.)\\s*[(\\[].*", "")
        .replaceAll("[^\\p{L}\\d]+", "_")
        .replaceAll("^_|_$", "");
  }
}
