# Every section, for a city's air and wind. Most networks need far less: start with `fieldstream init`.
# docs/config.md and docs/feeds.md explain each key, and have the rarer ones.
name: complete
variables: [pm25, temp, wind_dir]

quantities:
  pm25: {unit: µg/m³, limits: [0, null], resolution: 0.1}
  temp: {unit: °C}
  wind_dir: {unit: °, circular: 360}

# A message is such as
# {"station": "a1", "time": "2024-03-10 00:07", "quality": "good", "pm": 4.8, "temp": 2.5, "wind_dir": 270}
input:
  sensor: station
  time: time
  zone: America/Denver # of times that name none
  fields: {pm25: pm}
  missing: [-999]
  drop: {quality: [bad]}
  valid: {pm25: [-10, 1000]}
  outside-valid: drop # only that value, and not its row

# Positions come from a station list. Where readings carry them, write input.position instead.
locations: {sensor: id, position: [lon, lat], since: installed}

window: {size: 1h, grace: auto, revise: 7d, idle: 1m}
samples: mean

space:
  geometry: rectangle
  bounds: [[-107, -106], [34.5, 35.5]]
  distance: great-circle # so kernels are in km

covariance:
  kernels: [{ring: [0, 4]}, {ring: [4, 10]}, {ring: [10, 25]}]
sources: {statistic: lcov-norm, test: true}

field:
  model: learn # or fixed, which is LatticeKrig's and takes a section such as basis: {levels: 3, nodes: 12}
  grid: [120, 120]
  residuals: true
  fill: true
  # points: schools.csv     # id, lon, lat
  # covariates: [elevation] # a grid then needs grid-covariates

alerts:
  threshold: 4.5
  silent-windows: 3
  no-data: 30m
  # webhook: '${INCIDENT_URL}'
  # link: https://air.example.org/

dashboard:
  exact: true
  # tiles: 'https://tiles.example.org/{z}/{x}/{y}.png'
  # credit: Whose they are

output:
  format: json
  retention: 90d
  # registry: http://localhost:8081 # with format: avro
