# Times the installed R package LatticeKrig on one workload, and prints operations a second.
#   Rscript peers.R lattice | sphere | by-node | ozone CSV | satellite FOLDER
suppressMessages(library(LatticeKrig))
arguments <- commandArgs(trailingOnly = TRUE)
set.seed(1)
rate <- function(count, work) cat(count / system.time(work)[["elapsed"]], "\n")
square <- function(...) LKrigSetup(cbind(0:1, 0:1), NC = 20, nlevel = 3, nu = 1, ...)
rows <- function(model, places) rate(nrow(places), LKrig.basis(places, model))
uniform <- function(count) cbind(runif(count), runif(count))

if (arguments[1] == "lattice") {
  rows(square(a.wght = 4.5, normalizeMethod = "exactKronecker"), uniform(20000))
} else if (arguments[1] == "by-node") {
  sizes <- square(a.wght = 4.5)$latticeInfo$mLevel
  rows(square(a.wght = lapply(sizes, function(size) matrix(runif(size, 4.2, 5)))), uniform(5000))
} else if (arguments[1] == "sphere") {
  globe <- LKrigSetup(cbind(c(-180, 180), c(-90, 90)), LKGeometry = "LKSphere",
                      startingLevel = 3, nlevel = 3, a.wght = 1.1, nu = 1)
  rows(globe, cbind(runif(5000, -180, 180), asin(runif(5000, -1, 1)) * 180 / pi))
} else if (arguments[1] == "ozone") {
  day <- subset(read.csv(arguments[2]), date == "1987-06-18")
  places <- as.matrix(day[c("lon", "lat")])
  model <- LKrigSetup(cbind(c(-94, -82.5), c(36.5, 45)), NC = 8, nlevel = 3, a.wght = 4.5, nu = 1)
  rate(1, predict(LatticeKrig(places, day$ozone, LKinfo = model), places))
} else {
  known <- read.csv(file.path(arguments[2], "readings.csv.gz"))
  wanted <- as.matrix(read.csv(file.path(arguments[2], "points.csv"))[c("lon", "lat")])
  model <- LKrigSetup(cbind(c(-95.91153, -91.283811), c(34.295192, 37.068111)), NC = 40, nlevel = 4,
                      a.wght = 10.25, nu = 0.1, normalizeMethod = "exactKronecker")
  rate(1, predict(LatticeKrig(as.matrix(known[c("lon", "lat")]), known$temperature, LKinfo = model), wanted))
}
