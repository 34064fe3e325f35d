# Monthly weather at Colorado's stations, 1995 to 1997, from the R package fields.
name: colorado
variables: [tmax, tmin, precipitation]
input: {sensor: station, time: date, position: [lon, lat]}
window: {size: 1mo}
space: {geometry: rectangle, bounds: [[-109.6, -100.9], [36.4, 41.6]], distance: great-circle}
basis: {levels: 3, nodes: 8, buffer: 3, a-weight: 4.3, nu: 0.5}
covariance:
  kernels: [{ring: [0, 30]}, {ring: [30, 60]}, {ring: [60, 100]}, {ring: [100, 150]}, {ring: [150, 220]}, {ring: [220, 300]}]
sources: {test: true, maps: 3}
field:
  covariates: [elevation]
  grid: [120, 90]
  grid-covariates: colorado.csv # the stations' own heights stand in for a terrain model
  transform: {precipitation: sqrt}
  residuals: true
alerts: {}
output: {format: json}
