openapi: 3.0.3
info:
  title: Fieldstream
  version: "1"
  description: >-
    Readings in, and results out. Records are plain JSON with ISO 8601 times; their fields are those of the Avro schemas
    in the folder `schemas`. An error is `{"error": "why"}`. Any route may answer 401 without the token, 403 for a
    foreign Host header, and 503 with Retry-After while the server starts or Kafka is away.
servers:
  - url: /
security:
  - {}
  - token: []
paths:
  /api/readings:
    post:
      summary: Send readings
      description: >-
        Answers once the broker has the rows. Unusable rows go to the rejected topic, and the rest carry on. Sending a
        body again is harmless. A body may have 16 MiB once unzipped, and must arrive within 20 seconds. The routes
        that take POST share 200 requests a second, with bursts of 1,000 and 24 at once.
      parameters: [{$ref: "#/components/parameters/name"}]
      requestBody: {$ref: "#/components/requestBodies/rows"}
      responses: &sent
        "200": {$ref: "#/components/responses/counts"}
        "422": {$ref: "#/components/responses/counts"}
        default: {$ref: "#/components/responses/notTaken"}
  /api/locations:
    post:
      summary: Send sensors' positions, as the config's locations section describes them
      parameters: [{$ref: "#/components/parameters/name"}]
      requestBody: {$ref: "#/components/requestBodies/rows"}
      responses: *sent
  /api/acknowledge:
    post:
      summary: Mark an incident as seen to
      parameters:
        - {name: id, in: query, required: true, schema: {type: string}}
        - {name: undo, in: query, description: Take the mark back., schema: {type: boolean}}
      responses:
        "200": {$ref: "#/components/responses/object"}
        default: {$ref: "#/components/responses/notTaken"}
  /api/test-webhook:
    post:
      summary: Send a test message to the config's webhook
      description: 502 has the cause if the webhook does not take it, and 409 says that the config has none.
      responses:
        "200": {$ref: "#/components/responses/object"}
        default: {$ref: "#/components/responses/notTaken"}
  /api/notes:
    get:
      summary: The log of notes, newest first, each with its `id`, when it was `written`, and whether it is `withdrawn`
      parameters: &ofSensors
        - {name: sensor, in: query, description: Only this sensor's., schema: {type: string}}
        - {name: limit, in: query, description: Only the first so many., schema: {type: integer}}
        - {name: format, in: query, schema: {type: string, enum: [json, csv]}}
      responses: &table
        "200":
          description: A list.
          content:
            application/json: {schema: {type: array, items: {type: object}}}
            text/csv: {schema: {type: string}}
        default: {$ref: "#/components/responses/error"}
    post:
      summary: Write or withdraw notes
      description: >-
        Takes one note, a list of them, or CSV with these fields as its columns. If one is bad, none is taken, and the
        answer is 422 with the `field` at fault. Sending a note again is harmless. The answer has the `notes` as the log
        has them, and `remarks` where one may not do what was meant.
      requestBody:
        content:
          application/json:
            schema:
              type: object
              properties:
                sensor: {type: string}
                action: {type: string, enum: [mute, invalid, real, serviced, retired, replaced]}
                from: {type: string, format: date-time}
                to: {type: string, format: date-time}
                variable: {type: string}
                successor: {type: string}
                text: {type: string, maxLength: 2000}
                id: {type: string, description: A note with the id of an earlier one replaces it.}
                withdrawn: {type: boolean, description: True withdraws the note with this id. No other field is then needed.}
          text/csv: {schema: {type: string}}
      responses:
        "200": {$ref: "#/components/responses/object"}
        default: {$ref: "#/components/responses/notTaken"}
  /api/backgrounds:
    get:
      summary: The files of the backgrounds, newest first, each with its first and last time or its `refusal`
      parameters: [{$ref: "#/components/parameters/variable"}]
      responses:
        "200":
          description: A list.
          content:
            application/json: {schema: {type: array, items: {type: object}}}
        default: {$ref: "#/components/responses/error"}
    post:
      summary: Send a new run of a background
      description: >-
        The body is a NetCDF file or a table, of up to 1 GiB. The answer comes once Kafka has it. A file that cannot be
        used gets a 422 that says why. Sending one again is harmless.
      parameters:
        - {name: variable, in: query, description: Needed if several variables have a background., schema: {type: string}}
        - {name: name, in: query, description: What to call the file., schema: {type: string}}
      requestBody:
        content:
          application/octet-stream: {schema: {type: string, format: binary}}
      responses:
        "200": {$ref: "#/components/responses/object"}
        default: {$ref: "#/components/responses/notTaken"}
  /api/sensors:
    get:
      summary: Every sensor with its verdict, those to visit first
      parameters: *ofSensors
      responses: *table
  /api/predict:
    get:
      summary: The model's answer at any place
      description: >-
        Repeats the window's fit with this place as its point. If no covariate is given, the place takes those of
        the map's cell. Where that fit's input is not kept, the answer is read from the grid and `exact` is false.
      parameters:
        - $ref: "#/components/parameters/layer"
        - $ref: "#/components/parameters/position"
        - $ref: "#/components/parameters/oneWindow"
        - $ref: "#/components/parameters/time"
        - $ref: "#/components/parameters/lead"
        - name: covariates
          in: query
          description: The place's covariates in the config's order, with commas between. Or give each under its own name.
          schema: {type: string}
        - name: sensor
          in: query
          description: A known sensor at that position, whose learned offset then counts in `reading`.
          schema: {type: string}
      responses:
        "200":
          description: A PredictionRecord, with the fit's status.
          content:
            application/json:
              schema:
                type: object
                required: [variable, position, mean, standardError, exact, status, final, revision]
                properties:
                  variable: {type: string}
                  position: {type: array, items: {type: number}}
                  mean: {type: number}
                  standardError: {type: number}
                  lower: {type: number, description: Of the 95% interval.}
                  upper: {type: number}
                  supported: {type: boolean, description: False where no sensor says anything of the place.}
                  reading: {type: object, nullable: true, description: What a sensor there would read.}
                  covariates: {type: object, additionalProperties: {type: number}, description: The values that were used.}
                  covariatesAssumed: {type: boolean, description: Whether they are those of the map's cell.}
                  lead: {type: integer}
                  exact: {type: boolean}
                  status: {type: string}
                  windowStart: {type: string, format: date-time, nullable: true}
                  windowEnd: {type: string, format: date-time, nullable: true}
                  final: {type: boolean}
                  revision: {type: integer}
        default: {$ref: "#/components/responses/error"}
  /api/grid:
    get:
      summary: Maps. JSON has a GridRecord for each block, and CSV and GeoJSON a row for each cell
      parameters:
        - $ref: "#/components/parameters/window"
        - $ref: "#/components/parameters/time"
        - $ref: "#/components/parameters/from"
        - $ref: "#/components/parameters/to"
        - $ref: "#/components/parameters/limit"
        - $ref: "#/components/parameters/variable"
        - $ref: "#/components/parameters/lead"
        - name: format
          in: query
          description: A GeoTIFF needs a variable and one window. Its bands are the mean, the standard error, and the chance of being above each threshold. NetCDF has the grids of all the chosen windows.
          schema: {type: string, enum: [json, csv, geojson, geotiff, netcdf], default: json}
        - {name: slice, in: query, description: Which layer of a volume a GeoTIFF holds., schema: {type: integer, default: 0}}
      responses:
        "200":
          description: The cells.
          content: {application/json: {}, text/csv: {}, application/geo+json: {}, image/tiff: {}}
        default: {$ref: "#/components/responses/error"}
  /api/residuals:
    get:
      summary: Each sample, with what the others led one to expect
      parameters: &bySensor
        - $ref: "#/components/parameters/window"
        - $ref: "#/components/parameters/time"
        - $ref: "#/components/parameters/from"
        - $ref: "#/components/parameters/to"
        - $ref: "#/components/parameters/limit"
        - $ref: "#/components/parameters/variable"
        - {name: sensor, in: query, description: Only this sensor. It needs `variable`., schema: {type: string}}
        - $ref: "#/components/parameters/format"
      responses: &records
        "200": {$ref: "#/components/responses/records"}
        default: {$ref: "#/components/responses/error"}
  /api/filled:
    get: {summary: "Each site's measured value, or else the one predicted for it", parameters: *bySensor, responses: *records}
  /api/complete:
    get:
      summary: Every sensor's series with its gaps filled, each value marked as measured, filled or replaced
      description: Without `from` and `to`, it has every window that is kept.
      parameters:
        - $ref: "#/components/parameters/from"
        - $ref: "#/components/parameters/to"
        - $ref: "#/components/parameters/limit"
        - $ref: "#/components/parameters/variable"
        - {name: layout, in: query, description: "A row for each value, or a column for each sensor.", schema: {type: string, enum: [long, wide], default: long}}
      responses:
        "200": {description: The table., content: {text/csv: {}}}
        default: {$ref: "#/components/responses/error"}
  /api/forecasts:
    get:
      summary: What each site and point is forecast to read. The windows that are chosen are those that issue the forecasts
      parameters:
        - $ref: "#/components/parameters/window"
        - $ref: "#/components/parameters/time"
        - $ref: "#/components/parameters/from"
        - $ref: "#/components/parameters/to"
        - $ref: "#/components/parameters/limit"
        - $ref: "#/components/parameters/variable"
        - {name: sensor, in: query, description: Only this sensor or point. It needs `variable`., schema: {type: string}}
        - {name: lead, in: query, description: "Only this lead, in windows.", schema: {type: integer}}
        - $ref: "#/components/parameters/format"
      responses: *records
  /api/areas:
    get:
      summary: The field's mean over each area
      parameters:
        - $ref: "#/components/parameters/window"
        - $ref: "#/components/parameters/time"
        - $ref: "#/components/parameters/from"
        - $ref: "#/components/parameters/to"
        - $ref: "#/components/parameters/limit"
        - $ref: "#/components/parameters/variable"
        - {name: area, in: query, description: "Only this area.", schema: {type: string}}
        - $ref: "#/components/parameters/format"
      responses: *records
  /api/periods:
    get:
      summary: Means by the calendar. A time chooses the period that holds it, and may be a local date
      parameters:
        - $ref: "#/components/parameters/window"
        - $ref: "#/components/parameters/time"
        - $ref: "#/components/parameters/from"
        - $ref: "#/components/parameters/to"
        - $ref: "#/components/parameters/limit"
        - $ref: "#/components/parameters/variable"
        - {name: size, in: query, description: "One of `periods.sizes`; the shortest if absent.", schema: {type: string}}
        - {name: area, in: query, description: "Only this area.", schema: {type: string}}
        - {name: point, in: query, description: "Only this point.", schema: {type: string}}
        - {name: sensor, in: query, description: "Only this sensor.", schema: {type: string}}
        - $ref: "#/components/parameters/format"
      responses: *records
  /api/period-report:
    get:
      summary: The same periods as a table for people
      parameters:
        - $ref: "#/components/parameters/window"
        - $ref: "#/components/parameters/time"
        - $ref: "#/components/parameters/from"
        - $ref: "#/components/parameters/to"
        - $ref: "#/components/parameters/limit"
        - $ref: "#/components/parameters/variable"
        - {name: size, in: query, description: "One of `periods.sizes`; the shortest if absent.", schema: {type: string}}
        - {name: area, in: query, description: "Only this area.", schema: {type: string}}
        - {name: point, in: query, description: "Only this point.", schema: {type: string}}
        - {name: sensor, in: query, description: "Only this sensor.", schema: {type: string}}
        - {name: format, in: query, description: "html or csv.", schema: {type: string}}
      responses:
        "200": {description: The report., content: {text/html: {}, text/csv: {}}}
        default: {$ref: "#/components/responses/error"}
  /api/bulletin:
    get:
      summary: The latest closed window at each area and point, the next hours, and the warnings. `dashboard.public` opens it
      responses:
        "200": {description: The bulletin., content: {application/json: {}}}
        default: {$ref: "#/components/responses/error"}
  /api/outlines:
    get:
      summary: The areas' simplified outlines. `dashboard.public` opens it
      responses:
        "200": {description: A feature collection., content: {application/geo+json: {}}}
        default: {$ref: "#/components/responses/error"}
  /api/scores:
    get:
      summary: The running scores. `better` is false where the model does no better than the plain method
      parameters: [{$ref: "#/components/parameters/variable"}, {$ref: "#/components/parameters/format"}]
      responses: *records
  /api/calibration:
    get:
      summary: The latest calibration of each variable, in a record without a sensor, and of each sensor
      parameters: [{$ref: "#/components/parameters/variable"}, {$ref: "#/components/parameters/format"}]
      responses: *records
  /api/siting:
    get:
      summary: Where more sensors would cut the map's error most, and which sensors it would miss least
      description: >-
        Each row has a `variable`, a `kind` (add, candidate or spare), a `rank`, an `id`, a `position`
        and the `change` of the map's error as a share. It is from the latest window that can tell.
      parameters: [{$ref: "#/components/parameters/variable"}, {$ref: "#/components/parameters/to"}, {$ref: "#/components/parameters/format"}]
      responses: *records
  /api/predictions:
    get:
      summary: The field at the config's points
      parameters: &byVariable
        - $ref: "#/components/parameters/window"
        - $ref: "#/components/parameters/time"
        - $ref: "#/components/parameters/from"
        - $ref: "#/components/parameters/to"
        - $ref: "#/components/parameters/limit"
        - $ref: "#/components/parameters/variable"
        - $ref: "#/components/parameters/format"
      responses: *records
  /api/fits:
    get: {summary: How each fit went, parameters: *byVariable, responses: *records}
  /api/covariance:
    get:
      summary: Each kernel's local covariance matrices
      parameters: &byWindow
        - $ref: "#/components/parameters/window"
        - $ref: "#/components/parameters/time"
        - $ref: "#/components/parameters/from"
        - $ref: "#/components/parameters/to"
        - $ref: "#/components/parameters/limit"
        - $ref: "#/components/parameters/format"
      responses: *records
  /api/tile-covariance:
    get: {summary: The same for each tile, parameters: *byWindow, responses: *records}
  /api/sources:
    get: {summary: The patterns behind the variables, parameters: *byWindow, responses: *records}
  /api/source-values:
    get: {summary: Each sample's sources, parameters: *byWindow, responses: *records}
  /api/basis:
    get: {summary: "Always empty: basis rows are only on their topic", parameters: *byWindow, responses: *records}
  /api/incidents:
    get:
      summary: The last record of each incident, the worst in force first. In JSON, `acknowledged` is a time or null, and an open outage lists the sensors that are `back`
      parameters: &listed
        - {name: limit, in: query, description: Only the first so many., schema: {type: integer}}
        - $ref: "#/components/parameters/format"
      responses: *records
  /api/alerts:
    get: {summary: "The last record of each alert, newest first", parameters: *listed, responses: *records}
  /api/rejected:
    get:
      summary: The rejected rows that the topic holds, newest first, with their content
      parameters:
        - &reason {name: reason, in: query, description: Only those rejected for this., schema: {type: string}}
        - &named {name: sensor, in: query, description: "Only this sensor's. If empty, those that name none.", schema: {type: string}}
        - {name: limit, in: query, description: Only the first so many., schema: {type: integer}}
        - $ref: "#/components/parameters/format"
      responses: *records
  /api/rejected-counts:
    get:
      summary: How many rows were rejected for each reason and sensor, the most first, with advice
      parameters: [*reason, *named, {$ref: "#/components/parameters/limit"}]
      responses:
        "200":
          description: A list.
          content: {application/json: {schema: {type: array, items: {type: object}}}}
        default: {$ref: "#/components/responses/error"}
  /api/about:
    get:
      summary: The name, variables, units, space and outputs
      responses: &object
        "200": {$ref: "#/components/responses/object"}
        default: {$ref: "#/components/responses/error"}
  /api/status:
    get:
      summary: The last reading's time, rates, lag, rejections with advice, incidents in force, fits that are not ok, and any stall
      responses: *object
  /api/windows:
    get:
      summary: The windows that the topics hold, each with `final`, `revision`, `outputs` and `version`
      parameters:
        - {name: since, in: query, description: Only those whose version is higher., schema: {type: integer, format: int64}}
        - $ref: "#/components/parameters/limit"
      responses: &list
        "200":
          description: A list.
          content: {application/json: {schema: {type: array, items: {type: object}}}}
        default: {$ref: "#/components/responses/error"}
  /api/course:
    get:
      summary: The values of the grid's cell at a position, window by window; by default the last 48
      parameters:
        - $ref: "#/components/parameters/layer"
        - $ref: "#/components/parameters/position"
        - $ref: "#/components/parameters/from"
        - $ref: "#/components/parameters/to"
        - $ref: "#/components/parameters/limit"
      responses: *list
  /api/outlook:
    get:
      summary: What one window forecasts for the grid's cell at a position, lead by lead
      parameters:
        - $ref: "#/components/parameters/layer"
        - $ref: "#/components/parameters/position"
        - $ref: "#/components/parameters/oneWindow"
        - $ref: "#/components/parameters/time"
      responses: *list
  /api/events:
    get:
      summary: Server-sent events. `windows` comes when results change, and `status` about once a second
      responses:
        "200": {description: "A stream, which ends after 100 seconds.", content: {text/event-stream: {}}}
        default: {$ref: "#/components/responses/error"}
  /api/frame:
    get:
      summary: One map, packed for the dashboard. Its form may change between releases
      parameters: [{$ref: "#/components/parameters/layer"}, {$ref: "#/components/parameters/oneWindow"}, {$ref: "#/components/parameters/lead"}]
      responses: *object
  /api/atlas:
    get: {summary: "Coasts, borders and towns, packed for the dashboard. Its form may change between releases", responses: *object}
  /metrics:
    get:
      summary: Prometheus metrics
      responses: {"200": {description: The metrics., content: {text/plain: {}}}}
  /health/live:
    get:
      summary: Whether processing has not stopped
      security: []
      responses: &health {"200": {description: It holds. A second line tells of any stall.}, "503": {description: It does not.}}
  /health/ready:
    get: {summary: Whether the topology is running and has not stalled, security: [], responses: *health}
  /health:
    get: {summary: The same as /health/ready, security: [], responses: *health}
components:
  securitySchemes:
    token: {type: http, scheme: bearer, description: Needed when the server has FIELDSTREAM_HTTP_TOKEN.}
  parameters:
    window: {name: window, in: query, description: "`latest`, `every`, or a start such as 2024-03-10T00:00:00Z.", schema: {type: string, default: latest}}
    oneWindow: {name: window, in: query, description: "`latest`, or a start.", schema: {type: string, default: latest}}
    time: {name: time, in: query, description: "Without `window`, the last window that starts by this time.", schema: {type: string, format: date-time}}
    from: {name: from, in: query, description: "Of many windows, the earliest start. It or `to` implies `window=every`.", schema: {type: string, format: date-time}}
    to: {name: to, in: query, description: "Of many windows, the latest start.", schema: {type: string, format: date-time}}
    limit: {name: limit, in: query, description: "Of many windows, only the last so many.", schema: {type: integer}}
    variable: {name: variable, in: query, description: Only this variable., schema: {type: string}}
    lead: {name: lead, in: query, description: "The window's forecast so many windows ahead: one of the `leads` in /api/about.", schema: {type: integer, default: 0}}
    layer: {name: variable, in: query, required: true, schema: {type: string}}
    position: {name: position, in: query, required: true, description: "Coordinates with commas between, longitude first.", schema: {type: string}}
    format: {name: format, in: query, schema: {type: string, enum: [json, csv, geojson], default: json}}
    name: {name: name, in: query, description: "Stands for a file's name: in rejections, `$file` and `input.file-name`.", schema: {type: string}}
  requestBodies:
    rows:
      required: true
      description: >-
        CSV with a header, or JSON, as the config describes it; or Avro as the topic takes it. The content tells which,
        whatever the Content-Type. Content-Encoding may be gzip.
      content: {text/csv: {}, application/json: {}, application/x-ndjson: {}, application/octet-stream: {}}
  responses:
    counts:
      description: What became of the rows. The status is 422, with an `error`, if none was usable.
      content:
        application/json:
          schema:
            type: object
            required: [rows, used, skipped, rejected, reasons, rejections]
            properties:
              rows: {type: integer}
              used: {type: integer, description: The processor may still reject one as `late` or `no-location`.}
              skipped: {type: integer, description: Rows with no wanted value.}
              rejected: {type: integer}
              reasons: {type: object, description: "By reason, a `count` and the `advice` that would help."}
              rejections: {type: array, items: {type: object}, description: "Up to 20 of each `reason`, with `origin` and `detail`."}
              error: {type: string}
    records:
      description: The records. A window or variable that has none gives an empty list.
      content: {application/json: {schema: {type: array, items: {type: object}}}, text/csv: {}, application/geo+json: {}}
    object:
      description: An object.
      content: {application/json: {schema: {type: object}}}
    error:
      description: 400 for a malformed parameter, 404 for what does not exist, and 507 for a window too large for the heap.
      content: &why {application/json: {schema: {type: object, required: [error], properties: {error: {type: string}}}}}
    notTaken:
      description: >-
        403 for a request made by another site's page, 404 for an unknown incident, 409 for locations that the config
        lacks, 413 for too large a body, 415 for a form upload and 429 over the rate. After 429 or 503, send it again.
      content: *why
