import type { Evidence } from '../evidence.js';
import type { Diagnosis, RuleResult } from '../result.js';

export function diagnose(_evidence: Evidence, _rules: RuleResult[]): Diagnosis[] {
  return [];
}
