version: "2"
run:
  build-tags: [system]
linters:
  default: standard
  enable: [bodyclose, copyloopvar, depguard, durationcheck, errorlint, gocyclo, makezero, misspell, nilerr, nolintlint, revive, unconvert, wastedassign]
  settings:
    gocyclo: {min-complexity: 15}
    misspell: {locale: US, ignore-rules: [journalled, litre, sulphur, sulphate, aluminium, protocl, dyas]} # released names, and what users may type
    errcheck:
      # These print to a terminal or to memory, where a failure has nowhere to be reported.
      exclude-functions: [fmt.Fprint, fmt.Fprintf, fmt.Fprintln]
    depguard: # what each folder may import of ours
      rules:
        diurnal:
          list-mode: lax
          files: ["**/diurnal/*.go", "!$test"]
          allow: [sheddaq/diurnal/internal]
          deny: [{pkg: sheddaq, desc: see docs/architecture.md}]
        unit:
          list-mode: lax
          files: ["**/diurnal/internal/unit/*.go", "!$test"]
          deny: [{pkg: sheddaq, desc: a stage imports only those before it}]
        rule:
          list-mode: lax
          files: ["**/diurnal/internal/rule/*.go", "!$test"]
          allow: [sheddaq/diurnal/internal/unit]
          deny: [{pkg: sheddaq, desc: a stage imports only those before it}]
        input:
          list-mode: lax
          files: ["**/diurnal/internal/input/*.go", "!$test"]
          allow: [sheddaq/diurnal/internal/unit, sheddaq/diurnal/internal/rule]
          deny: [{pkg: sheddaq, desc: a stage imports only those before it}]
        series:
          list-mode: lax
          files: ["**/diurnal/internal/series/*.go", "!$test"]
          allow: [sheddaq/diurnal/internal/unit, sheddaq/diurnal/internal/rule, sheddaq/diurnal/internal/input]
          deny: [{pkg: sheddaq, desc: a stage imports only those before it}]
        mass:
          list-mode: lax
          files: ["**/diurnal/internal/mass/*.go", "!$test"]
          allow: [sheddaq/diurnal/internal/unit, sheddaq/diurnal/internal/rule, sheddaq/diurnal/internal/input, sheddaq/diurnal/internal/series]
          deny: [{pkg: sheddaq, desc: a stage imports only those before it}]
        tp902:
          list-mode: lax
          files: ["**/diurnal/internal/tp902/*.go", "!$test"]
          allow: [sheddaq/diurnal/internal/unit, sheddaq/diurnal/internal/rule, sheddaq/diurnal/internal/input, sheddaq/diurnal/internal/series, sheddaq/diurnal/internal/mass]
          deny: [{pkg: sheddaq, desc: a stage imports only those before it}]
        finding:
          list-mode: lax
          files: ["**/diurnal/internal/finding/*.go", "!$test"]
          allow: [sheddaq/diurnal/internal/unit, sheddaq/diurnal/internal/rule, sheddaq/diurnal/internal/input, sheddaq/diurnal/internal/series, sheddaq/diurnal/internal/mass, sheddaq/diurnal/internal/tp902]
          deny: [{pkg: sheddaq, desc: a stage imports only those before it}]
        outlook:
          list-mode: lax
          files: ["**/diurnal/internal/outlook/*.go", "!$test"]
          allow: [sheddaq/diurnal/internal/unit, sheddaq/diurnal/internal/rule, sheddaq/diurnal/internal/input, sheddaq/diurnal/internal/series, sheddaq/diurnal/internal/mass, sheddaq/diurnal/internal/tp902, sheddaq/diurnal/internal/finding]
          deny: [{pkg: sheddaq, desc: a stage imports only those before it}]
        verdict:
          list-mode: lax
          files: ["**/diurnal/internal/verdict/*.go", "!$test"]
          allow: [sheddaq/diurnal/internal/unit, sheddaq/diurnal/internal/rule, sheddaq/diurnal/internal/input, sheddaq/diurnal/internal/series, sheddaq/diurnal/internal/mass, sheddaq/diurnal/internal/tp902, sheddaq/diurnal/internal/finding, sheddaq/diurnal/internal/outlook]
          deny: [{pkg: sheddaq, desc: a stage imports only those before it}]
        diurnal-parts:
          list-mode: lax
          files: ["**/diurnal/*_test.go", "**/diurnal/*/*.go", "**/diurnal/*/*/*.go"]
          allow: [sheddaq/diurnal]
          deny: [{pkg: sheddaq, desc: see docs/architecture.md}]
        instruments:
          list-mode: lax
          files: ["**/instruments/**"]
          allow: [sheddaq/instruments]
          deny: [{pkg: sheddaq, desc: see docs/architecture.md}]
        storage:
          list-mode: lax
          files: ["**/storage/**"]
          allow: [sheddaq/diurnal$, sheddaq/storage]
          deny: [{pkg: sheddaq, desc: see docs/architecture.md}]
        configs:
          list-mode: lax
          files: ["**/configs/**"]
          allow: [sheddaq/instruments$, sheddaq/diurnal$, sheddaq/configs]
          deny: [{pkg: sheddaq, desc: see docs/architecture.md}]
        daq:
          list-mode: lax
          files: ["**/daq/**", "!**/daq/rehearsal/**", "!$test"]
          allow: [sheddaq/diurnal, sheddaq/instruments, sheddaq/storage, sheddaq/configs, sheddaq/daq$, sheddaq/daq/internal, sheddaq/daq/web, sheddaq/docs]
          deny: [{pkg: sheddaq, desc: see docs/architecture.md}]
        daq-values:
          list-mode: lax
          files: ["**/daq/internal/{signal,delay,runclock,sysclock,queue,loss,script,child}/*.go", "!$test"]
          allow: [sheddaq/diurnal$, sheddaq/instruments$, sheddaq/configs$]
          deny: [{pkg: sheddaq, desc: see docs/architecture.md}]
        daq-notify:
          list-mode: lax
          files: ["**/daq/internal/notify/*.go", "!$test"]
          allow: [sheddaq/diurnal$, sheddaq/configs$, sheddaq/storage$]
          deny: [{pkg: sheddaq, desc: see docs/architecture.md}]
        daq-recorder:
          list-mode: lax
          files: ["**/daq/internal/{recorder,backup}/*.go", "!$test"]
          allow: [sheddaq/diurnal$, sheddaq/storage$]
          deny: [{pkg: sheddaq, desc: see docs/architecture.md}]
        daq-on-signal:
          list-mode: lax
          files: ["**/daq/internal/{wiring,fid,control}/*.go", "!$test"]
          allow: [sheddaq/diurnal$, sheddaq/instruments$, sheddaq/configs$, sheddaq/daq/internal/signal]
          deny: [{pkg: sheddaq, desc: see docs/architecture.md}]
        daq-on-fid:
          list-mode: lax
          files: ["**/daq/internal/{interlock,idle,readiness}/*.go", "!$test"]
          allow: [sheddaq/diurnal$, sheddaq/instruments$, sheddaq/configs$, sheddaq/daq/internal/signal, sheddaq/daq/internal/delay, sheddaq/daq/internal/fid]
          deny: [{pkg: sheddaq, desc: see docs/architecture.md}]
        daq-safety:
          list-mode: lax
          files: ["**/daq/internal/safety/*.go", "!$test"]
          allow: [sheddaq/configs$, sheddaq/storage$, sheddaq/daq/internal/fid, sheddaq/daq/internal/interlock, sheddaq/daq/internal/wiring]
          deny: [{pkg: sheddaq, desc: see docs/architecture.md}]
        daq-on-interlock:
          list-mode: lax
          files: ["**/daq/internal/{alarm,sequence,checkout,history}/*.go", "!$test"]
          allow: [sheddaq/diurnal$, sheddaq/instruments$, sheddaq/configs$, sheddaq/daq/internal/signal, sheddaq/daq/internal/delay, sheddaq/daq/internal/fid, sheddaq/daq/internal/interlock, sheddaq/daq/internal/script]
          deny: [{pkg: sheddaq, desc: see docs/architecture.md}]
        simulators:
          list-mode: lax
          files: ["**/simulators/**"]
          allow: [sheddaq/simulators]
          deny: [{pkg: sheddaq, desc: see docs/architecture.md}]
formatters:
  enable: [gofmt]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
