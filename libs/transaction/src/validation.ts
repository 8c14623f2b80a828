// What the setting `validation` makes of the violations that rules have found.
import { problem, ProblemError, type Settings } from '#dataset';
import type { ValidationReport, Violation } from '#dataset/answers';
import type { Reasoner } from '#rete';

const MAX_VIOLATIONS_IN_REJECTION = 20;

export class ValidationFailure extends ProblemError {
  /** @param violations Those that the write would have added. */
  constructor(readonly violations: readonly Violation[]) {
    const [{ rule, message }] = violations;
    const others = violations.length > 1 ? ` and ${violations.length - 1} more` : '';
    const detail = `The write was not applied, since it would add a violation of the rule ${rule}${others}: ${message}. Correct the data, or relax the setting "validation".`;
    super(
      problem(422, 'validation-failed', detail, {
        violations: violations.slice(0, MAX_VIOLATIONS_IN_REJECTION),
      }),
    );
  }
}

/** Valid data may have warnings. Clean data has none. */
export function faultsAmong(
  violations: readonly Violation[],
  validation: Settings['validation'],
): Violation[] {
  return violations.filter(({ severity }) => validation === 'clean' || severity === 'error');
}

export function validationReport(reasoner: Reasoner): ValidationReport {
  const violations = reasoner.violations();
  return { valid: faultsAmong(violations, 'valid').length === 0, clean: violations.length === 0, violations };
}
