import { CorollaryError, type Violation } from '#client';

/** The setting `validation` refused a transaction. */
export class ViolationError extends CorollaryError {
  override readonly name = 'ViolationError';

  /** @param violations Those that the transaction would have added. */
  constructor(readonly violations: readonly Violation[]) {
    const [{ rule, message }] = violations;
    const others = violations.length > 1 ? `, and ${violations.length - 1} more` : '';
    super(
      'refused',
      'validation-failed',
      `Nothing was changed, since it would violate ${rule}: ${message}${others}.`,
    );
  }
}
