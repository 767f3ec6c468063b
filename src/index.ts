export type { CaptureInput, ChannelSummary } from './capture/types.js';
export { type CheckOptions, check } from './check.js';
export { InputError } from './common/errors.js';
export type { Unit } from './common/units.js';
export { type DecodeOptions, type Decoding, decode } from './decode.js';
export { type Drawing, type Frame, type FramesOptions, frames } from './frames.js';
export { type Inspection, inspect } from './inspect.js';
export type * from './judge/result.js';
export {
  type CompareOptions,
  type Comparison,
  checkMode,
  compareMode,
  type MeasuredMode,
  type ModeInput,
  measureMode,
} from './mode/index.js';
export { type Plan, type PlanOptions, plan } from './plan/index.js';
export { type RenderOptions, type ReportFormat, render } from './report/index.js';
export { type Synthesis, type SynthOptions, synth } from './synth/index.js';
