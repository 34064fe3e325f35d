#!/usr/bin/env python3
"""Writes the NetCDF files beside it with Unidata's library. Every map is 10 h + 2 lon + lat, at hour h of 1 March 2024."""
import os
import subprocess
from datetime import datetime

import netCDF4
import numpy as np

os.chdir(os.path.dirname(os.path.abspath(__file__)))
HOURS = np.arange(4)


def field(lon, lat, hours=HOURS):
    return 10 * np.reshape(hours, (-1,) + (1,) * np.ndim(lon)) + 2 * lon + lat


def put(file, name, kind, dimensions, values, options=None, **attributes):
    for dimension, length in zip(dimensions, np.shape(values) if values is not None else ()):
        if dimension not in file.dimensions:
            file.createDimension(dimension, length)
    variable = file.createVariable(name, kind, dimensions, **(options or {}))
    variable.setncatts(attributes)
    if values is not None:
        variable[...] = values
    return variable


# As a reanalysis comes: packed, in kelvin, north first, longitudes from 0 to 360, and one value missing.
for name, form, options in (("global-classic", "NETCDF3_CLASSIC", {}), ("global-64", "NETCDF3_64BIT_OFFSET", {}),
                            ("global-5", "NETCDF3_64BIT_DATA", {}), ("global-4", "NETCDF4", dict(zlib=True, chunksizes=(3, 2, 25)))):
    with netCDF4.Dataset(name + ".nc", "w", format=form) as file:
        lon, lat = np.arange(0, 360, 4.), np.arange(56, 43, -4.)
        file.createDimension("time", None)
        put(file, "time", "i4", ["time"], netCDF4.date2num(datetime(2024, 3, 1), "hours since 1900-01-01") + HOURS, units="hours since 1900-01-01 00:00:00.0", calendar="gregorian")
        put(file, "longitude", "f4", ["longitude"], lon, units="degrees_east")
        put(file, "latitude", "f4", ["latitude"], lat, units="degrees_north")
        values = np.ma.array(273.15 + field(*np.meshgrid((lon + 180) % 360 - 180, lat)))
        values[3, 1, 1] = np.ma.masked
        put(file, "t2m", "i2", ["time", "latitude", "longitude"], values, options | dict(fill_value=-32767), units="K", scale_factor=.02, add_offset=300.)

# A turned grid with two-dimensional coordinates and levels. Its third hour was never written.
with netCDF4.Dataset("turned.nc", "w") as file:
    i, j = np.meshgrid(np.arange(-8, 9), np.arange(-7, 8))
    lon, lat = .9 * i + .2 * j, 50 + .6 * j - .1 * i
    put(file, "t", "f4", ["t"], HOURS / 24, units="days since 2024-3-1 1:00 +01:00")
    put(file, "level", "f4", ["level"], [0, 50])
    put(file, "nav_lon", "f8", ["y", "x"], lon, standard_name="longitude")
    put(file, "nav_lat", "f8", ["y", "x"], lat, standard_name="latitude")
    put(file, "other", "f4", ["y", "x"], lat, units="m")
    values = put(file, "pm2p5", ">f4", ["t", "level", "y", "x"], None, dict(zlib=True, endian="big", chunksizes=(1, 1, 15, 17)), units="kg m**-3", coordinates="nav_lat nav_lon")
    for hour in (0, 1, 3):
        values[hour, 0] = 1e-9 * field(lon, lat)[hour]
        values[hour, 1] = 0

# Rain as a rate over three hours, stamped at their end, with the longitude as the slower dimension.
with netCDF4.Dataset("bounded.nc", "w") as file:
    lon, lat = np.array([-4, -3, -1, 2, 4.]), np.array([47, 50, 53.])
    put(file, "time", "i8", ["time"], [180, 360], units="minutes since 2024-03-01T00:00:00Z", bounds="time_bnds")
    put(file, "time_bnds", "i8", ["time", "nv"], [[0, 180], [180, 360]])
    put(file, "lon", "f8", ["lon"], lon)
    put(file, "lat", "f8", ["lat"], lat)
    put(file, "pr", "f8", ["time", "lon", "lat"], field(*np.meshgrid(lon, lat, indexing="ij"), [0, 3]) / 3600, units="kg m-2 s-1")

# Two runs of a forecast in one file. The earlier is 100 too high.
with netCDF4.Dataset("runs.nc", "w", format="NETCDF3_CLASSIC") as file:
    lon, lat = np.array([-4, 0, 4.]), np.array([47, 53.])
    put(file, "time", "f8", ["time"], [0, 2], units="hours since 2024-03-01", standard_name="forecast_reference_time")
    put(file, "step", "f8", ["step"], [0, 1, 2], units="hours", standard_name="forecast_period")
    put(file, "height", "f8", [], 2, units="m")
    put(file, "lon", "f8", ["lon"], lon)
    put(file, "lat", "f8", ["lat"], lat)
    grid = np.meshgrid(lon, lat)
    put(file, "z", "f4", ["time", "step", "lat", "lon"], np.array([100 + field(*grid, [0, 1, 2]), field(*grid, [2, 3, 4])]), units="µg/m³")

# Stations' series in each of CF's layouts: the network of survey/Trial, in which site 0 lacks its last hour.
SITES = np.arange(12)
LON, LAT, IDS = (100011 + SITES * 7 % 12 * 811) / 1e4, (500013 + SITES * 5 % 12 * 733) / 1e4, [str(701 + 3 * s) for s in SITES]
VALUES = np.ma.array((151 + SITES[:, None] * 37 % 50 + HOURS * 13) / 10, mask=(SITES[:, None] == 0) & (HOURS == 3))
KNOWN = ~VALUES.mask
SITE_OF, HOUR_OF = np.nonzero(KNOWN)
TIME = dict(units="hours since 2024-03-14 10:00 +01:00", standard_name="time")


def series(name, form="NETCDF3_CLASSIC", along=("station",), sites=SITES):
    file = netCDF4.Dataset(f"series-{name}.nc", "w", format=form)
    file.featureType = "timeSeries"
    put(file, "e", "f8", along, LON[sites], units="degrees_east")
    put(file, "n", "f4", along, LAT[sites], units="degrees_north")
    ids = np.array(IDS)[sites]
    if form == "NETCDF4":
        put(file, "label", str, along, ids.astype(object), cf_role="timeseries_id")
    else:
        put(file, "label", "S1", along + ("letters",), np.array(ids, "S5", ndmin=1).view("S1").reshape(np.shape(ids) + (5,)), cf_role="timeseries_id")
    return file


def no2(file, dimensions, values, kind="f4", options=None, **attributes):
    put(file, "no2", kind, dimensions, values, dict(fill_value=-999, **(options or {})), units="ug m-3", coordinates="t e n label", **attributes)


with series("orthogonal") as file:
    # Each mean is stamped with the end of its hour.
    file.createDimension("t", None)
    put(file, "t", "f8", ["t"], HOURS + 1, bounds="spans", **TIME)
    put(file, "spans", "f8", ["t", "ends"], np.c_[HOURS, HOURS + 1])
    no2(file, ["t", "station"], VALUES.T, "i2", scale_factor=0.1)
with series("incomplete", "NETCDF4") as file:
    put(file, "t", "f8", ["station", "obs"], np.ma.array(HOURS + 0 * VALUES.data, mask=VALUES.mask), **TIME)
    no2(file, ["station", "obs"], VALUES, options=dict(zlib=True, chunksizes=(5, 3)))
with series("contiguous") as file:
    put(file, "row_size", "i4", ["station"], KNOWN.sum(1), sample_dimension="obs")
    put(file, "t", "f8", ["obs"], HOUR_OF, **TIME)
    no2(file, ["obs"], VALUES[KNOWN])
with series("indexed", "NETCDF4") as file:
    order = np.argsort(HOUR_OF, kind="stable")
    put(file, "owner", "i4", ["obs"], SITE_OF[order], instance_dimension="station")
    put(file, "t", "i8", ["obs"], HOUR_OF[order], **TIME)
    no2(file, ["obs"], VALUES[KNOWN][order])
with series("profiles") as file:
    put(file, "owner", "i4", ["profile"], SITE_OF, instance_dimension="station")
    put(file, "row_size", "i4", ["profile"], 1 + 0 * SITE_OF, sample_dimension="obs")
    put(file, "t", "f8", ["profile"], HOUR_OF, **TIME)
    no2(file, ["obs"], VALUES[KNOWN])
with series("points", along=("obs",), sites=SITE_OF) as file:
    put(file, "t", "f8", ["obs"], HOUR_OF, **TIME)
    no2(file, ["obs"], VALUES[KNOWN])
with series("single", along=(), sites=1) as file:
    put(file, "t", "f8", ["t"], HOURS, **TIME)
    no2(file, ["t"], VALUES[1])
    put(file, "a", "f4", ["t"], [350.5, 10, 20, 200], units="degree", standard_name="wind_from_direction")
    put(file, "qc", "i1", ["t"], [1, 1, 4, 1], flag_values=np.array([1, 4], "i1"), flag_meanings="good bad")
    put(file, "depth", "f4", ["depth"], [0.1, 0.5])
    put(file, "soil", "f4", ["t", "depth"], np.arange(8).reshape(4, 2) + 0.5, units="degree_Celsius")
    put(file, "daily", "f4", ["day"], [1.5, 2.5])

# Files that are refused until a hint is followed. differences.nc is what CDO makes of totals.nc.
for name in ("levels", "totals"):
    with netCDF4.Dataset(name + ".nc", "w", format="NETCDF3_CLASSIC") as file:
        lon, lat = np.array([-4, 12.]), np.array([47, 53.])
        put(file, "lon", "f8", ["lon"], lon, units="degrees_east")
        put(file, "lat", "f8", ["lat"], lat, units="degrees_north")
        maps = field(*np.meshgrid(lon, lat))
        if name == "levels":
            put(file, "level", "f4", ["level"], [0.995, 0.9, 0.8, 0.7])
            put(file, "z", "f4", ["level", "lat", "lon"], maps)
        else:
            put(file, "time", "f8", ["time"], HOURS + 1, units="hours since 2024-03-01", bounds="spans")
            put(file, "spans", "f8", ["time", "ends"], np.c_[0 * HOURS, HOURS + 1])
            put(file, "z", "f4", ["time", "lat", "lon"], maps.cumsum(0))
subprocess.run(["cdo", "deltat", "totals.nc", "differences.nc"], check=True)
