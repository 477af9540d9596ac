like: tp-902  # for the mass equation, the cell's own checks, and all else that the section leaves open
name: cfr-1060.525
title: 40 CFR 1060.525, nonmarine diurnal, as amended in 2021
date: "2021"
profile:
  name: cfr-1060.525
  unit: degC
  hourly: [22.2, 22.5, 24.2, 26.8, 29.6, 31.9, 33.9, 35.1, 35.4, 35.6, 35.3, 34.5, 33.2,
           31.4, 29.7, 28.2, 27.2, 26.1, 25.1, 24.3, 23.7, 23.3, 22.9, 22.6, 22.2]
hot_soak: false
hot_soak_counts: false
span_after_sealing: true
days: 3  # the highest counts; one will do for a sealed fuel system
fuel: e0
preparation: [fill_pct]
unit: g/gal/day
rounding: half-even  # 40 CFR 1065.20(e)
limits_source: ""
limits: []  # the lab enters its own, here or with each test

numbers:
  fill_pct: {value: 40, unit: "%", clause: 40 CFR 1060.525}
  # 1.7 °C and 1.0 °C. The section asks the first of each hourly value; shed holds every row to it.
  temperature_max: {value: 3.06, unit: degF, clause: 40 CFR 1060.525}
  temperature_mean: {value: 1.8, unit: degF, clause: 40 CFR 1060.525}
  first_reading: {value: 600, unit: s, clause: 40 CFR 1060.525}
  day_length: {value: 6, unit: min, clause: 40 CFR 1060.525}
  # The tank must start within 2.0 °C of 22.2 °C. shed has no sensor in it, and soaks it instead.
  soak_temperature: {value: 3.6, unit: degF, clause: 40 CFR 1060.525}
  soak_length: {value: 120, unit: min, clause: Lab}
  soak_waiver: {value: 10, unit: min, clause: Lab}
  soak_overrun: {value: 60, unit: min, clause: Lab}
  sealed: {value: 0, unit: openings, clause: 40 CFR 1060.525}
  purge_residue: {value: 2, unit: ppmC, clause: 40 CFR 1060.525; Lab}
  pressure: {value: 2, unit: inH2O, clause: Lab}
  surface_min: {value: 40, unit: degF, clause: Lab}
  record_interval: {value: 30, unit: s, clause: Lab}
  hunting: {value: 5, unit: swings, clause: Lab}
