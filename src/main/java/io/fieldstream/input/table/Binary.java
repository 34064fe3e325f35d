package io.fieldstream.input.table;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/** The formats that are not read, known by their first bytes, each with a way to convert it. */
final class Binary {
  /** The bytes that tell every format here. */
  static final int HEAD = 300;

  private static final String GDAL =
      "ogr2ogr -f GeoJSON -t_srs EPSG:4326 out.geojson FILE LAYER. ogrinfo FILE lists the layers";

  private record Format(Pattern start, String name, String way) {
    Format(String start, String name, String way) {
      this(Pattern.compile(start, Pattern.DOTALL), name, way);
    }
  }

  private static final List<Format> FORMATS =
      List.of(
          new Format("GRIB.{3}[\\x01\\x02]", "GRIB", "cdo -f nc copy FILE out.nc"),
          new Format("BUFR.{3}[\\x02-\\x04]", "BUFR", "pdbufr.read_bufr and to_csv, in Python"),
          new Format(
              "\\xd0\\xcf\\x11\\xe0",
              "an Excel 97-2003 workbook (.xls), or one with a password",
              "Save As .xlsx, or soffice --convert-to xlsx FILE"),
          new Format("SQLite format 3", "an SQLite database or GeoPackage", GDAL),
          new Format("\\x00\\x00\\x27\\x0a", "a shapefile", GDAL),
          new Format("\\x03.[\\x01-\\x0c][\\x01-\\x1f].{3}\\x00", "a dBase table", GDAL),
          new Format("ARROW1|FEA1", "Arrow or Feather", "pandas.read_feather and to_parquet"),
          new Format("Obj\\x01", "an Avro container", "avro-tools tojson FILE"),
          new Format("RD[XA][23]\\n|X\\n\\x00\\x00", "R data", "write.csv, in R"),
          new Format("MATLAB \\d\\.\\d MAT", "MATLAB data", "writetable, in MATLAB"),
          new Format(
              "II\\*\\x00|MM\\x00\\*",
              "a TIFF raster",
              "gdal_translate -of XYZ -co ADD_HEADER_LINE=YES FILE out.txt"),
          new Format("%PDF-", "a PDF document", "pdftotext -layout FILE"),
          new Format("BZh\\d1AY", "packed with bzip2", "bunzip2 FILE"),
          new Format("\\xfd7zXZ", "packed with xz", "unxz FILE"),
          new Format("\\x28\\xb5\\x2f\\xfd", "packed with Zstandard", "unzstd FILE"),
          new Format("7z\\xbc\\xaf|Rar!\\x1a", "a 7z or RAR archive", "7z x FILE"),
          new Format(".{257}ustar[\\x00 ]", "a tar archive", "tar xf FILE"),
          new Format(
              "PK\\x03\\x04|PAR1\\x15|CDF[\\x01\\x02\\x05]|\\x89HDF",
              "a zip archive, workbook, Parquet or NetCDF file, which cannot be piped or gzipped",
              "gunzip if need be, and give the file by its name"),
          new Format(
              "(\\xef\\xbb\\xbf)?\\s*<(\\?xml|(?i:!doctype|html)|kml)",
              "XML or a web page",
              "pandas.read_xml and to_csv, or for KML, GPX and GML " + GDAL),
          new Format(
              "\\x89PNG|\\xff\\xd8\\xff|.{0,200}\\x00{4}[^\\x00]",
              "binary, in no format that is known here", "the program that wrote it, to CSV"));

  private Binary() {}

  /** Why a file that starts so cannot be read, if it is in one of the formats. */
  static Optional<String> refusal(byte[] head) {
    String text = new String(head, ISO_8859_1);
    return FORMATS.stream()
        .filter(format -> format.start.matcher(text).lookingAt())
        .findFirst()
        .map(format -> "it is " + format.name + ". Convert it first, with " + format.way);
  }
}
