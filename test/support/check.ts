import { type CheckOptions, check, type Report } from '../../src/index.js';

/** A capture's text as a stream, in pieces of `chunkBytes`. */
export function streamOf(text: string, chunkBytes = 1 << 20) {
  const bytes = Buffer.from(text);
  async function* stream() {
    for (let at = 0; at < bytes.length; at += chunkBytes) yield bytes.subarray(at, at + chunkBytes);
  }
  return { name: 'capture', stream: stream() };
}

export function checkText(text: string, options: CheckOptions) {
  return check(streamOf(text), options);
}

export function ruleOf(report: Report, id: string) {
  const rule = report.rules.find((each) => each.id === id);
  if (!rule) throw new Error(`the report has no rule ${id}`);
  return rule;
}

export function idsWith(report: Report, status: string) {
  return report.rules.filter((rule) => rule.status === status).map((rule) => rule.id);
}
