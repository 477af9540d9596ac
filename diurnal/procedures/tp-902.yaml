name: tp-902
title: TP-902, original text (later amendments are not included)
date: as first published
profile:  # Table 6-1: hours 0 to 24
  name: tp-902
  unit: degF
  hourly: [65.0, 66.6, 72.6, 80.3, 86.1, 90.6, 94.6, 98.1, 101.2, 103.4, 104.9, 105.0, 104.2,
           101.1, 95.3, 88.8, 84.4, 80.8, 77.8, 75.3, 72.0, 70.0, 68.2, 66.5, 65.0]
hot_soak: true  # it is run. Whether it counts toward the result is hot_soak_counts, here or in a limit
days: 1
unit: g/day
rounding: none

# The first that fits the equipment applies. A limit is in the unit above, plus per_litre for each liter of tank.
limits_source: 13 CCR 2754, Table 1
limits:
  - {class: 80 cc or less, to_cc: 80, to_year: 2023}  # no standard
  - {class: walk-behind mower under 225 cc, below_cc: 225, walk_behind_mower: true, from_year: 2007, to_year: 2008, limit: 1.3}
  - {class: walk-behind mower under 225 cc, below_cc: 225, walk_behind_mower: true, from_year: 2009, to_year: 2023, limit: 1.0}
  - {class: other equipment under 225 cc, below_cc: 225, from_year: 2007, to_year: 2011, limit: 1.20, per_litre: 0.056}
  - {class: other equipment under 225 cc, below_cc: 225, from_year: 2012, to_year: 2023, limit: 0.95, per_litre: 0.056}
  - {class: 225 cc and above, from_cc: 225, from_year: 2008, to_year: 2023, limit: 1.20, per_litre: 0.056}

# A clause of "Lab" marks shed's own default, and no regulation.
numbers:
  k_gasoline: {value: 2.97, unit: "", clause: 40 CFR 86.143-96}
  k_propane: {value: 3.05, unit: "", clause: TP-902 5.2.3}
  ethanol_factor: {value: 1.08, unit: "", clause: 40 CFR 86.1813-17}

  temperature_max: {value: 3, unit: degF, clause: TP-902 5.1}
  temperature_mean: {value: 2, unit: degF, clause: TP-902 5.1}
  wall_agreement: {value: 4, unit: degF, clause: Lab}
  wall_sensors: {value: 60, unit: s, clause: Lab}
  pressure: {value: 2, unit: inH2O, clause: TP-902 5.1}
  surface_min: {value: 40, unit: degF, clause: TP-902 5.1}
  record_interval: {value: 30, unit: s, clause: TP-902 5.1}
  record_holes: {value: 60, unit: s, clause: Lab}
  stream_holes: {value: 60, unit: s, clause: Lab}
  first_reading: {value: 600, unit: s, clause: 40 CFR 86.133-96}
  day_length: {value: 6, unit: min, clause: 40 CFR 86.133-96}
  zero_span: {value: 2, unit: "% of range", clause: Lab}
  sealed: {value: 0, unit: openings, clause: TP-902 4}
  sudden_fall: {value: 1, unit: "%", clause: Lab}
  concentration_max: {value: 15000, unit: ppmC, clause: 40 CFR 86.133-96}

  fid_drift: {value: 4, unit: "%", clause: Lab (borrowed from 40 CFR 1065.550)}
  system_recovery: {value: 4, unit: "%", clause: Lab}
  system_leak: {value: 6, unit: "% a day", clause: Lab}
  leak_pressure: {value: 0.05, unit: inH2O, clause: Lab}  # across the walls in a test, at which a leak is stated

  # The findings. One is listed if it has more at stake than the largest of the first three.
  doubt_of_result: {value: 2, unit: "%", clause: Lab}
  doubt_of_limit: {value: 1.5, unit: "%", clause: Lab}
  doubt_least: {value: 0.015, unit: g, clause: Lab}
  first_span: {value: 4, unit: "%", clause: Lab}
  resting_rate: {value: 67, unit: "%", clause: Lab}  # no longer used
  clear_of_noise: {value: 6, unit: times, clause: Lab}
  least_step: {value: 0.2, unit: ppmC, clause: Lab}  # a sound FID can step by less
  least_emission: {value: 0.008, unit: g, clause: Lab}
  ordinary_drift: {value: 1, unit: "% a day", clause: Lab}
  flat_time: {value: 10, unit: min, clause: Lab}
  flat_barometer: {value: 3, unit: h, clause: Lab}
  wall_shift: {value: 1.5, unit: degF, clause: Lab}
  stuck_sensor: {value: 0, unit: min, clause: Lab}
  surface_agreement: {value: 5, unit: degF, clause: Lab}
  hunting: {value: 5, unit: swings, clause: TP-902 5.1; Lab}
  hunting_swing: {value: 1.5, unit: degF, clause: Lab}

  fill_pct: {value: 50, unit: "%", clause: TP-902 6.2}
  engine_run: {value: 15, unit: min, clause: TP-902 6.2}
  engine_run_short: {value: 0.5, unit: min, clause: Lab}
  engine_run_long: {value: 5, unit: min, clause: Lab}
  hot_soak_first_reading: {value: 60, unit: s, clause: TP-902 6.2; Lab}
  purge_residue: {value: 2, unit: ppmC, clause: "TP-902 6.3, 6.4; Lab"}
  soak_overrun: {value: 60, unit: min, clause: TP-902 6.4; Lab}
  hot_soak_done: {value: 10, unit: min, clause: TP-902 6.2; Lab}
  repeats: {value: 3, unit: times, clause: Lab}

  hot_soak_set_point: {value: 95, unit: degF, clause: TP-902 6.2}
  hot_soak_time: {value: 60, unit: min, clause: TP-902 6.2}
  hot_soak_length: {value: 0.5, unit: min, clause: 40 CFR 86.138-96}
  hot_soak_sealing: {value: 120, unit: s, clause: 40 CFR 86.138-96}
  hot_soak_settling: {value: 5, unit: min, clause: 40 CFR 86.138-96}
  hot_soak_temperature_early: {value: 10, unit: degF, clause: 40 CFR 86.138-96}
  hot_soak_temperature_max: {value: 5, unit: degF, clause: 40 CFR 86.138-96}
  hot_soak_temperature_mean: {value: 2, unit: degF, clause: 40 CFR 86.138-96}
  soak_length: {value: 120, unit: min, clause: TP-902 6.3}
  soak_temperature: {value: 3, unit: degF, clause: Lab}
  soak_waiver: {value: 10, unit: min, clause: TP-902 6}

  check_set_point: {value: 105, unit: degF, clause: TP-902 5.2}
  background_time: {value: 4, unit: h, clause: TP-902 5.2.1}
  background_length: {value: 6, unit: min, clause: Lab}
  background_mixing: {value: 12, unit: h, clause: TP-902 5.2.1}
  background: {value: 0.05, unit: g, clause: TP-902 5.2.1}
  sealing_temperature: {value: 3, unit: degF, clause: TP-902 5.2.3 (D)}
  propane_mixing: {value: 300, unit: s, clause: TP-902 5.2.3 (E)}
  propane_mass: {value: 6, unit: g, clause: TP-902 5.2.3 (E)}
  propane_mass_min: {value: 2, unit: g, clause: TP-902 5.2.3 (E)}
  propane_small_max: {value: 1, unit: g, clause: TP-902 5.2.3 (E)}
  propane_small_min: {value: 0.5, unit: g, clause: TP-902 5.2.3 (E)}
  rereads: {value: 1, unit: re-reads, clause: TP-902 5.2.3 (F)}
  cycle_start: {value: 900, unit: s, clause: TP-902 5.2.3 (E)}
  recovery: {value: 2, unit: "%", clause: TP-902 5.2.3 (F)}
  retention_start_hour: {value: 11, unit: h, clause: TP-902 5.2.3}
  retention: {value: 3, unit: "%", clause: TP-902 5.2.3 (H)}
  linearity: {value: 2, unit: "%", clause: 40 CFR 86.121-90}
  linearity_points: {value: 6, unit: points, clause: 40 CFR 86.121-90}
