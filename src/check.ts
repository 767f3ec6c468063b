/** The main job: one capture against one spec. */
import type { CaptureInput } from './capture/types.js';
import { version } from './common/package.js';
import { diagnose } from './judge/diagnose/index.js';
import { Gate, type GateOptions } from './judge/gate.js';
import type { Report } from './judge/result.js';
import { judgeRule } from './judge/rule.js';
import { heldPinWarnings, timelineOf, videoMode } from './judge/summary.js';
import { type ReadOptions, runPass } from './pass.js';
import { loadSpec, type SpecChoice } from './spec/load.js';
import type { Spec } from './spec/model.js';
import { needsOf } from './spec/needs.js';

export interface CheckOptions extends SpecChoice, ReadOptions, GateOptions {
  /** Also keep a frame as the panel saw it, in `Report.picture`. */
  picture?: boolean;
}

/** What every report starts with. */
export function reportHead(spec: Spec): Pick<Report, 'schemaVersion' | 'tool' | 'module' | 'spec'> {
  const options = Object.fromEntries(spec.options.map(({ name, value }) => [name, value]));
  return {
    schemaVersion: 1,
    tool: { name: 'lcm-check', version },
    module: spec.module,
    spec: { files: spec.files, options },
  };
}

export async function checkAgainst(input: CaptureInput, spec: Spec, options: CheckOptions): Promise<Report> {
  const gate = new Gate(spec, options);
  // Voltage rules take whatever analog channels there are, and need no pin in particular.
  const needs = [...gate.included]
    .filter(({ measure }) => !['voltage', 'slope'].includes(measure.kind))
    .map((rule) => needsOf(rule, spec));
  const neededPins = new Set(needs.flatMap(({ required, optional }) => [...required.flat(), ...optional]));
  const camera = options.picture ? new (await import('./picture/camera.js')).Camera(spec) : undefined;
  const { evidence, capture, pins, warnings } = await runPass(input, spec, neededPins, options, camera?.taps);
  const rules = gate.results((rule) => judgeRule(rule, evidence));
  const verdict = gate.verdict(rules);
  return {
    ...reportHead(spec),
    ...verdict,
    capture,
    pins,
    mode: videoMode(evidence),
    rules,
    diagnoses: verdict.verdict === 'pass' ? [] : diagnose(evidence, rules),
    timeline: timelineOf(evidence),
    commands: evidence.found.commands,
    commandCount: evidence.found.commandCount,
    warnings: [...warnings, ...heldPinWarnings(evidence)],
    picture: camera?.picture(pins),
  };
}

/** Checks a capture against a module's datasheet. Rejects with an InputError if either cannot be used. */
export async function check(input: CaptureInput, options: CheckOptions): Promise<Report> {
  return checkAgainst(input, await loadSpec(options), options);
}
