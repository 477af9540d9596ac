// The shapes that the page's modules share. openapi.yaml describes the API that they come from.

interface Session {
  names: Record<string, string>;
  procedures: string[];
  zone: string;
  user?: string;
  role?: string;
  signed_in?: boolean;
  approves?: boolean;
  decides?: boolean;
  faults?: { name: string; label: string }[];
}

/** What a view gives the router: its elements, and what to do with each second's status. */
interface View { elements: unknown; update?: (status: Status) => void }

interface Status { time: string; cells: Cell[] }

interface Cell {
  name: string;
  run: string;
  phase: string;
  simulated?: boolean;
  scanning: boolean;
  test?: string;
  equipment?: string;
  step?: string;
  steps?: Step[];
  remaining_s?: number;
  expected_finish?: string;
  rows?: number;
  prompt?: Prompt;
  timer?: Timer;
  suspected?: string;
  outlook?: Outlook;
  limit_g?: number;
  broken?: Check[];
  target_f: number;
  walls_f: number | null;
  control: Control;
  alarms: Alarm[];
  standing: Due[];
  queue: Queued[];
  queue_held?: boolean;
  last?: Summary;
  channels: Channel[];
  devices: { where: string; silent: boolean; polls: number; errors: number; last_error?: string }[];
  outputs: { role: string; writes: number; failures: number }[];
  manual_outputs: string[];
  checkout?: Checkout;
  cylinders?: Cylinder[];
  fid_signal_ppmc: number | null;
}

interface Step { title: string; phase: string; done?: boolean; now?: boolean }
interface Field { name: string; label: string; unit: string; min: number; max: number }
interface Prompt { id: number; name: string; text: string; fields?: Field[] }
interface Timer { name: "engine" | "door"; elapsed_s: number; length_s: number }
interface Estimate { value: number; low: number; high: number }
interface Outlook { so_far_g?: number; projected_g?: Estimate; retention_pct?: Estimate }
interface Control { summary: string; given?: string[]; found?: { lag_s: number; dead_time_s: number; offset_f: number; backed_off: number } }
interface Alarm { name: string; severity: string; text: string; guidance: string; since: string; active: boolean; acknowledged: boolean; comments?: string }
interface Due { check: string; state: "current" | "overdue" | "failed" | "repaired" | "never"; next_due?: string; run?: string; failed_run?: string; typed_in?: boolean }
interface Queued { id: string; test: { test: string; equipment?: Equipment }; not_before?: string }
interface Channel { role: string; point: string; value: number | null; unit: string; quality: string; reason?: string; over_range?: boolean }
interface Checkout { started: string; by: string; state: string; why?: string; passed: boolean; findings: { subject: string; status: Outcome; text: string }[] }
interface Cylinder { gas: string; range?: number; number: string; ppmc?: number; expires: string }
interface Need { from: string; to: string; what: string }
interface Booking { run?: string; id?: string; test: string; equipment?: string; start: string; end: string; needs: Need[] }
interface Problem { text: string; field?: string }
interface Readiness { problems: Problem[]; warnings: string[]; queries?: Problem[]; needs?: Need[]; takes_s?: number; limit_g?: number }
interface Procedure { name: string; title: string; hot_soak?: boolean; days: number; unit: string; preparation?: string[]; numbers: Record<string, { value: number }> }
interface Equipment { name?: string; serial?: string; volume_ft3?: number }
interface Issue { number: string; revision: number; date: string; by: string; outdated?: boolean; notes_since?: number }
interface Line { time: string; kind: string; by?: string; text: string }

type Outcome = "pass" | "fail" | "not_checked";

interface Check {
  id: string;
  status: Outcome;
  value?: number;
  limit: number;
  range?: string;
  unit: string;
  clause: string;
  detail?: string;
  apart?: boolean;
  accepted?: { by: string; reason: string };
}

interface Finding {
  id: string;
  status: "noted" | "open" | "accepted" | "upheld";
  at_stake_g: number;
  detail: string;
  review?: { by: string; reason: string };
}

interface Summary {
  damage?: string;
  started_by?: string;
  run: string;
  cell: string;
  test: string;
  state: string;
  simulated?: boolean;
  started: string;
  operator?: string;
  equipment?: Equipment;
  validity: string;
  verdict: string;
  accepted?: string[];
  needs_review?: boolean;
  partial?: boolean;
  corrected?: boolean;
  mass_g?: number;
  reported_g?: number;
  limit_g?: number;
  recovery_error_pct?: number;
  retention_error_pct?: number;
  stated?: { unit: string; value: number; decimals: number; limit?: number };
  report?: Issue;
}

interface Result extends Summary {
  differences?: string[];
  differs_from?: string;
  standard?: { limit: number; class: string; source: string };
  hot_soak_g?: number;
  days_g?: number[];
  ethanol_factor?: number;
  injected_g?: number;
  uncertainty?: { expanded_g: number };
  reported_uncertainty_g?: number;
  checks: Check[];
  findings?: Finding[];
  system_checks?: { when: string; status: Outcome; tries: number; recovery_error_pct?: number; leak_pct_per_day?: number; detail?: string }[];
  preparation?: Check[];
  holes?: { from_s: number; to_s: number; what: string }[];
  notes?: string[];
  edition: string;
  digest?: string;
}

interface Journal {
  entries: Record<string, string>;
  changes: { field: string; old: string; new: string; by: string; reason: string; date: string; before: Summary; after: Summary }[] | null;
  issues: Issue[] | null;
  lines: Line[] | null;
  readings: string[] | null;
}

interface Study {
  units: { unit: string; tests_g: number[]; mean_g: number; sd_g: number | null; rsd: number | null; limit_g?: number; verdict: string }[];
  excluded?: { source: string; excluded: string }[];
  notes?: string[];
}

type ByRole = Record<string, string>;

interface Layout {
  columns?: ByRole; units?: ByRole; scales?: ByRole;
  dates?: string; decimal?: string; sheet?: string; encoding?: string; zone?: string;
}

interface Imported {
  headers: string[];
  columns?: { role: string; header: string; unit?: string }[];
  problem?: string;
  result?: Result;
  charts?: { panel: string; svg: string }[];
}
