#!/bin/sh
# Writes the files beside it with GDAL. Each has 60 by 40 pixels of 0.1 degrees, from 8 E and 52 N. Column c and row r
# hold (7 c + 13 r + c r) mod 200 people, and the first column has no value.
cd "$(dirname "$0")" || exit
awk 'BEGIN { print "ncols 60\nnrows 40\nxllcorner 8\nyllcorner 48\ncellsize 0.1\nNODATA_value 255"
  for (r = 0; r < 40; r++) for (c = 0; c < 60; c++) print c ? (7 * c + 13 * r + c * r) % 200 : 255 }' > people.asc
write() { name=$1; shift; gdal_translate -q -a_srs EPSG:4326 "$@" people.asc "$name.tif"; }
write bytes -ot Byte -mo AREA_OR_POINT=Point
write lzw -ot Float32 -co COMPRESS=LZW -co PREDICTOR=2 -co BLOCKYSIZE=35
write big -ot Float64 -co COMPRESS=DEFLATE -co PREDICTOR=3 -co BIGTIFF=YES -co TILED=YES -co BLOCKXSIZE=16 -co BLOCKYSIZE=16
write motorola -ot Int16 -co COMPRESS=LZW -co PREDICTOR=2 -co ENDIANNESS=BIG
gdalwarp -q -overwrite -t_srs EPSG:3035 -r sum -ot Float32 -co COMPRESS=DEFLATE lzw.tif projected.tif
rm people.asc
