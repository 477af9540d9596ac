openapi: 3.0.3
info:
  title: shed
  version: "1"
  description: >-
    The API of a SHED test cell daemon. Units are °F, inHg, inH2O, ft³, ppmC, grams and seconds. A later release may add keys.
    A daemon with a users file needs Basic credentials on every route but /healthz, and the operator role for all but GET.
    One without listens only on loopback, and journals each act under the percent-encoded name in the Shed-By header.
security: [{}, {basic: []}]
paths:
  /healthz:
    get:
      summary: 200 while every cell is in service, is scanning and can store its record, otherwise 503
      security: [{}]
      responses: {"200": {$ref: "#/components/responses/Object"}, default: &failure {$ref: "#/components/responses/Failure"}}
  /metrics:
    get:
      summary: Prometheus metrics
      responses: {"200": {description: Metrics, content: {text/plain: {}}}, default: *failure}
  /api/v1/openapi.json:
    get:
      summary: This document
      responses: &object {"200": {$ref: "#/components/responses/Object"}, default: *failure}
  /api/v1/session:
    get: {summary: "Who is asking (user, role), the software version, the lab's zone, the procedures, the names of things, and a rehearsal's faults", responses: *object}
    post:
      summary: Sign a browser in, with a cookie
      security: [{}]
      requestBody: {content: {application/json: {schema: {type: object, properties: {user: {type: string}, password: {type: string}}}}}}
      responses: *object
    delete: {summary: Sign a browser out, security: [{}], responses: *object}
  /api/v1/status:
    get:
      summary: Every cell now
      parameters: [{name: shared, in: query, description: "Take the status that all who ask each second share, which may be half a second old", schema: {type: boolean}}]
      responses: {"200": {description: Status, content: {application/json: {schema: {$ref: "#/components/schemas/Status"}}}}, default: *failure}
  /api/v1/events:
    get:
      summary: Server-sent events named status, one a second, whose data is a Status
      responses: {"200": {description: Events, content: {text/event-stream: {}}}, default: *failure}
  /api/v1/cells/{cell}:
    parameters: [&cell {name: cell, in: path, required: true, schema: {type: string}}]
    get:
      summary: One cell now
      responses: {"200": {description: Status, content: {application/json: {schema: {$ref: "#/components/schemas/Cell"}}}}, default: *failure}
  /api/v1/cells/{cell}/logbook:
    parameters: [*cell]
    get: {summary: "The latest 500 alarms, repairs, manual acts and queue entries, as events", responses: *object}
  /api/v1/cells/{cell}/trend:
    parameters: [*cell]
    get:
      summary: A chart of the cell's retention checks
      parameters: [&width {name: width, in: query, schema: {type: number, minimum: 300, maximum: 3000}}]
      responses: *object
  /api/v1/cells/{cell}/health:
    parameters: [*cell]
    get: {summary: "Charts of retention, recovery, background and the FID as found, by date", parameters: [*width], responses: *object}
  /api/v1/cells/{cell}/timeline:
    parameters: [*cell]
    get: {summary: "The running and queued tests, with the times at which each needs a person", responses: *object}
  /api/v1/cells/{cell}/check:
    parameters: [*cell]
    post:
      summary: Make the checks that come before a start, and start nothing
      requestBody: &test {content: {application/json: {schema: {$ref: "#/components/schemas/Test"}}}}
      responses:
        "200":
          description: What was found
          content:
            application/json:
              schema:
                type: object
                required: [problems, warnings]
                properties:
                  problems: &problems {type: array, items: {type: object, required: [text], properties: {text: {type: string}, field: {type: string}}}}
                  warnings: &strings {type: array, items: {type: string}}
                  limit_g: {type: number}
        default: *failure
  /api/v1/cells/{cell}/start:
    parameters: [*cell]
    post:
      summary: Start a test; 409 lists all that prevents it
      requestBody: *test
      responses: &done {"200": {$ref: "#/components/responses/Done"}, default: *failure}
  /api/v1/cells/{cell}/confirm:
    parameters: [*cell]
    post:
      summary: Answer the waiting prompt; with an id, only that one
      requestBody: {content: {application/json: {schema: {type: object, properties: {id: {type: integer}, values: {type: object, additionalProperties: {type: number}}}}}}}
      responses: *done
  /api/v1/cells/{cell}/abort:
    parameters: [*cell]
    post:
      summary: End the running test; text is the reason
      requestBody: &remark {content: {application/json: {schema: {type: object, properties: {text: {type: string}}}}}}
      responses: *done
  /api/v1/cells/{cell}/ack:
    parameters: [*cell]
    post:
      summary: Acknowledge one alarm, or all
      requestBody: {content: {application/json: {schema: {type: object, properties: {alarm: {type: string}}}}}}
      responses: *done
  /api/v1/cells/{cell}/manual:
    parameters: [*cell]
    post:
      summary: "Work an output between runs: purge (on, off), setpoint (°F), gas (sample, zero, span) or adjust (zero, span)"
      requestBody: {content: {application/json: {schema: {type: object, required: [output, value], properties: {output: {type: string}, value: {type: string}}}}}}
      responses: *done
  /api/v1/cells/{cell}/checkout:
    parameters: [*cell]
    post: {summary: "Begin the check of the wiring. Confirm and abort work on it, and the cell's status has its report", responses: *done}
  /api/v1/cells/{cell}/reload:
    parameters: [*cell]
    post: {summary: "Read an idle cell's file again, and restart that cell alone. A file that has not changed gets a warning", responses: *done}
  /api/v1/cells/{cell}/repair:
    parameters: [*cell]
    post: {summary: "Log a repair, after which a retention check is due", requestBody: *remark, responses: *done}
  /api/v1/cells/{cell}/comment:
    parameters: [*cell]
    post:
      summary: Comment on an alarm that is raised
      requestBody: {content: {application/json: {schema: {type: object, required: [alarm, text], properties: {alarm: {type: string}, text: {type: string}}}}}}
      responses: *done
  /api/v1/cells/{cell}/cylinder:
    parameters: [*cell]
    post:
      summary: Log a change of gas cylinder, between tests
      requestBody:
        content:
          application/json:
            schema:
              type: object
              required: [gas, number, expires]
              properties: {gas: {type: string, enum: [span, zero, propane]}, range: {type: integer}, number: {type: string}, ppmc: {type: number}, expires: {type: string, format: date}}
      responses: *done
  /api/v1/cells/{cell}/queue/{id}/move:
    parameters: [*cell, {name: id, in: path, required: true, schema: {type: string}}]
    post:
      summary: Put a queued test at another place, counted from 1
      requestBody: {content: {application/json: {schema: {type: object, required: [place], properties: {place: {type: integer}}}}}}
      responses: *done
  /api/v1/cells/{cell}/queue:
    parameters: [*cell]
    post:
      summary: Queue a test
      requestBody:
        content:
          application/json:
            schema: {allOf: [{$ref: "#/components/schemas/Test"}, {type: object, properties: {not_before: {type: string, format: date-time}}}]}
      responses: *done
  /api/v1/cells/{cell}/queue/release:
    parameters: [*cell]
    post: {summary: Let a queue go on that an aborted or stopped run has held, responses: *done}
  /api/v1/cells/{cell}/queue/{id}:
    parameters: [*cell, {name: id, in: path, required: true, schema: {type: string}}]
    delete: {summary: Take a test out of the queue, responses: *done}
  /api/v1/runs:
    get:
      summary: Stored runs, the oldest first
      parameters:
        - {name: equipment, in: query, description: Part of the name, schema: {type: string}}
        - {name: cell, in: query, schema: {type: string}}
        - {name: family, in: query, schema: {type: string}}
        - {name: zone, in: query, description: "Of from and to; by default the lab's", schema: {type: string}}
        - {name: latest, in: query, description: "At most so many; total says how many match", schema: {type: integer}}
        - {name: format, in: query, schema: {type: string, enum: [json, csv]}}
        - {name: test, in: query, schema: {type: string}}
        - {name: verdict, in: query, schema: &verdict {type: string, enum: [pass, fail, none]}}
        - {name: from, in: query, schema: {type: string, format: date}}
        - {name: to, in: query, schema: {type: string, format: date}}
      responses:
        "200":
          description: Runs
          content: {application/json: {schema: {type: object, required: [runs], properties: {runs: {type: array, items: {$ref: "#/components/schemas/Summary"}}}}}}
        default: *failure
  /api/v1/runs/{run}:
    parameters: [&run {name: run, in: path, required: true, schema: {type: string}}]
    get:
      summary: A run's result, finished or not
      responses: {"200": {description: Result, content: {application/json: {schema: {$ref: "#/components/schemas/Result"}}}}, default: *failure}
  /api/v1/runs/{run}/export:
    parameters: [*run]
    get:
      summary: A run as a file
      parameters:
        - {name: format, in: query, schema: {type: string, enum: [text, csv, json, xlsx, pdf, html], default: csv}}
        - {name: revision, in: query, description: An issued report, schema: {type: integer}}
        - {name: unit, in: query, description: Of a draft, schema: {type: string, enum: [F, C]}}
        - {name: species, in: query, description: Add an estimate of the main species, schema: {type: boolean}}
      responses: {"200": {description: The file, content: {"*/*": {}}}, default: *failure}
  /api/v1/runs/{run}/row:
    parameters: [*run]
    get:
      summary: The row nearest to a moment; a missing value is the name of its quality
      parameters: [{name: at_h, in: query, description: Hours from the start, schema: {type: number}}]
      responses: *object
  /api/v1/runs/{run}/verify:
    parameters: [*run]
    get: {summary: "Check the run's file and recompute its result (ok, problem, digest, result, seal). With ?digest=, then says when it had that one", responses: *object}
  /api/v1/runs/{run}/journal:
    parameters: [*run]
    get: {summary: "Its entries, corrections, issued reports and events, in a person's words", responses: *object}
  /api/v1/runs/{run}/approve:
    parameters: [*run]
    post:
      summary: Approve the result and issue its report. It needs the reviewer role. A digest must be the record's
      requestBody: {content: {application/json: {schema: {type: object, properties: {text: {type: string}, digest: {type: string}}}}}}
      responses: *done
  /api/v1/audit:
    get:
      summary: Who changed what and when, the oldest first. Each change has time, by, where, what, old, new and reason
      parameters:
        - {name: from, in: query, schema: {type: string, format: date}}
        - {name: to, in: query, schema: {type: string, format: date}}
        - {name: format, in: query, schema: {type: string, enum: [json, csv]}}
      responses: *object
  /api/v1/verify:
    get: {summary: "Verify every run, kept report and logbook, and the register", responses: *object}
  /api/v1/mend:
    post:
      summary: Do what `shed mend` does. It needs the reviewer role
      requestBody:
        content:
          application/json:
            schema:
              type: object
              required: [reason]
              properties:
                reason: {type: string}
                run: {type: string}
                write_off: {type: boolean}
                new_key: {type: boolean}
                former_key: {type: string, format: byte}
      responses: *object
  /api/v1/procedures/{name}:
    parameters: [{name: name, in: path, required: true, schema: {type: string}}]
    get: {summary: One of the procedures that the session lists, responses: *object}
  /api/v1/study:
    get:
      summary: The mean, spread and verdict of up to 200 runs
      parameters: [{name: run, in: query, required: true, schema: *strings}, {name: format, in: query, schema: {type: string, enum: [json, pdf]}}]
      responses: *object
  /api/v1/import:
    post:
      summary: Evaluate other loggers' files of one test, of 64 MiB together. Nothing is kept
      parameters: [{name: format, in: query, schema: {type: string, enum: [json, pdf]}}]
      requestBody:
        content:
          multipart/form-data:
            schema:
              type: object
              properties:
                files: {type: array, items: {type: string, format: binary}}
                choices: {type: string, description: "JSON with layout, test, enclosure, volume_ft3, baro_inhg, inlet_ppmc, injected_g, from and to"}
      responses: *object
  /api/v1/layouts:
    get:
      summary: The saved layouts, by name
      responses: *object
  /api/v1/layouts/{name}:
    parameters: [{name: name, in: path, required: true, schema: {type: string}}]
    put:
      summary: Save a layout, with columns, units, scales, dates, decimal, sheet, encoding and zone
      requestBody: {content: {application/json: {schema: {type: object}}}}
      responses: *done
  /api/v1/runs/{run}/notes:
    parameters: [*run]
    post:
      summary: Append a note; or a correction of a field, or a review that accepts a check or a finding or upholds a finding, whose reason is the text
      requestBody: {content: {application/json: {schema: {type: object, required: [text], properties: {text: {type: string}, field: {type: string}, value: {type: string}, accept: {type: string}, uphold: {type: string}}}}}}
      responses: *done
  /api/v1/charts:
    get:
      summary: SVG charts of a run, or of up to six laid over each other
      parameters:
        - {name: run, in: query, required: true, schema: *strings}
        - {name: from_h, in: query, schema: {type: number}}
        - {name: to_h, in: query, schema: {type: number}}
        - {name: unit, in: query, schema: {type: string, enum: [F, C]}}
        - *width
      responses: *object
  /api/v1/faults/{name}:
    parameters: [{name: name, in: path, required: true, schema: {type: string}}]
    post: {summary: Cause a fault in a rehearsal, responses: *done}
components:
  securitySchemes: {basic: {type: http, scheme: basic}}
  responses:
    Object: {description: An object, content: {application/json: {schema: {type: object}}}}
    Done:
      description: What the act made or touched. With ?dry_run=true, start, queue, confirm, abort and notes give only their queries
      content: {application/json: {schema: {type: object, properties: {cell: {type: string}, run: {type: string}, id: {type: string}, acknowledged: *strings, queries: *problems, warnings: *strings, report: {type: object}}}}}
    Failure:
      description: "400 names the field; 409 is an act that the cell's state does not allow"
      content: {application/json: {schema: {type: object, required: [error], properties: {error: {type: string}, field: {type: string}, problems: *problems}}}}
  schemas:
    Equipment:
      type: object
      properties:
        name: {type: string}
        model_year: {type: integer}
        displacement_cc: {type: number}
        tank_l: {type: number}
        walk_behind_mower: {type: boolean}
        volume_ft3: {type: number}
        maker: {type: string}
        model: {type: string}
        serial: {type: string}
        family: {type: string}
    Test:
      type: object
      required: [test]
      properties:
        test: &kind {type: string, enum: [diurnal, diurnal-only, hot-soak, background, retention, linearity]}
        operator: {type: string}
        equipment: {$ref: "#/components/schemas/Equipment"}
        fuel: {type: string, enum: [e0, e10]}
        customer: {type: string}
        fuel_lot: {type: string}
        fuel_rvp_psi: {type: number}
        procedure: {oneOf: [{type: string}, {type: object}], description: "A name that the daemon has, or the whole of a procedure file"}
        limit_g_per_gal: {oneOf: [{type: string}, {type: number}], description: "With the decimals that the standard has, as 0.40"}
        ethanol_factor: {type: number}
        days: {type: integer, minimum: 1, maximum: 30}
        profile: {type: object, properties: {name: {type: string}, points: {type: array, items: {type: object, properties: {hour: {type: number}, temp_f: {type: number}}}}}}
        limit_g: {type: number}
        hot_soak_counts: {type: boolean}
        system_checks: {type: boolean, description: By default they are made if the cell has a propane valve}
        repeat_if_invalid: {type: boolean, description: A lost diurnal starts again by itself as a new run}
        repeats: {type: array, items: {type: string}, description: The lost runs that this one follows}
        reason: {type: string, description: Why the test may run on a cell whose checks are not current}
        alcohol: {type: object, properties: {response_factor: {type: number}, ppmc: {type: object, additionalProperties: {type: number}}}}
        preparation: {type: object}
        mix_hours: {type: number}
        propane: {type: string, enum: [cylinder, orifice]}
        propane_g: {type: number}
        ranges: {type: array, items: {type: integer}}
    Summary:
      type: object
      required: [run, test, state, validity, verdict]
      properties:
        run: {type: string}
        cell: {type: string}
        test: *kind
        state: {type: string, enum: [running, finished, aborted, stopped, partial]}
        simulated: {type: boolean}
        started: &time {type: string, format: date-time}
        ended: *time
        equipment: {$ref: "#/components/schemas/Equipment"}
        validity: {type: string, enum: [valid, invalid, unverified]}
        verdict: *verdict
        partial: {type: boolean}
        mass_g: {type: number}
        reported_g: {type: number}
        limit_g: {type: number}
        out_of_limit: {type: boolean}
        corrected: {type: boolean}
        stated: {type: object, description: "The result in the procedure's own unit and rounding"}
        report: {type: object, description: "The latest issued: number, revision, date, by, outdated"}
        accepted: {type: array, items: {type: string}, description: The Lab rules and findings that a reviewer accepted}
        needs_review: {type: boolean, description: It is unverified only because of an open finding}
        earlier_rules: {type: boolean, description: The validity and verdict are those of an earlier release}
        recovery_error_pct: {type: number}
        retention_error_pct: {type: number}
    Result:
      allOf:
        - $ref: "#/components/schemas/Summary"
        - type: object
          required: [checks, edition]
          properties:
            hot_soak_g: {type: number}
            hot_soak_apart: {type: object, properties: {validity: {type: string}, mass_g: {type: number}}}
            lost: {type: array, items: {type: string}, description: The checks that nothing can now put right}
            days_g: {type: array, items: {type: number}}
            injected_g: {type: number}
            uncertainty: {type: object}
            notes: *strings
            edition: {type: string}
            digest: {type: string}
            findings:
              type: array
              items:
                type: object
                required: [id, status, at_stake_g, detail]
                properties:
                  {id: {type: string}, status: {type: string, enum: [noted, open, accepted, upheld]}, at_stake_g: {type: number},
                   detail: {type: string}, ruled_out: {type: boolean}, review: {type: object}}
            system_checks:
              type: array
              items:
                type: object
                required: [when, status, tries]
                properties:
                  {when: {type: string, enum: [before, after]}, status: {type: string}, tries: {type: integer},
                   recovery_error_pct: {type: number}, leak_pct_per_day: {type: number}, detail: {type: string}, readings: {type: object}}
            checks:
              type: array
              items:
                type: object
                required: [id, status, limit, unit, clause]
                properties:
                  {id: {type: string}, status: {type: string, enum: [pass, fail, not_checked]}, value: {type: number},
                   limit: {type: number}, unit: {type: string}, clause: {type: string}, detail: {type: string},
                   apart: {type: boolean}, accepted: {type: object, properties: {by: {type: string}, reason: {type: string}}}}
    Cell:
      type: object
      required: [name, run, phase, scanning, alarms, standing, queue, channels, devices]
      properties:
        name: {type: string}
        run: {type: string, description: Empty when no test is running}
        phase: {type: string}
        scanning: {type: boolean}
        step: {type: string}
        remaining_s: {type: number}
        expected_finish: *time
        target_f: {type: number}
        control: {type: object, description: "The enclosure's lag, dead time and offset as found, and the tuning in use"}
        walls_f: {type: number, nullable: true}
        prompt: {type: object, required: [id, name, text], properties: {id: {type: integer}, name: {type: string}, text: {type: string}, fields: &objects {type: array, items: {type: object}}}}
        outlook: {type: object}
        alarms: *objects
        standing: *objects
        queue: *objects
        channels: *objects
        devices: *objects
        outputs: {type: array, items: {type: object, required: [role, writes, failures]}}
        checkout: {type: object, required: [state, passed], properties: {state: {type: string}, passed: {type: boolean}, findings: *objects}}
        last: {$ref: "#/components/schemas/Summary"}
    Status:
      type: object
      required: [time, cells]
      properties: {time: *time, cells: {type: array, items: {$ref: "#/components/schemas/Cell"}}}
