import type { VNode } from 'preact';
import { Field, Form } from '../parts/controls.js';
import { Failure } from '../parts/states.js';
import { roleOf } from '../server/index.js';
import { covers, role, token, type Role } from '../state/session.js';
import { useAction } from '../state/use-action.js';

const HINT = 'Whoever runs the server has them, in COROLLARY_TOKENS. It is kept until you close this tab.';

export function TokenForm({ needed, onDone }: { needed: Role; onDone?: () => void }): VNode {
  const check = useAction();
  const signIn = async (typed: string): Promise<void> => {
    const granted = /^[ -~]+$/.test(typed) ? await roleOf(typed) : 'none';
    if (granted === 'none') throw new Error('The server does not know that token. Check it, and try again.');
    if (!covers(granted, needed))
      throw new Error(`That token does not have the role "${needed}". Enter another.`);
    token.value = typed;
    role.value = granted;
    onDone?.();
  };
  return (
    <Form onSubmit={({ token: typed = '' }) => check.run(() => signIn(typed.trim()))}>
      <Field label="Token" hint={HINT}>
        {(control) => (
          <input {...control} name="token" type="password" autocomplete="off" required autofocus />
        )}
      </Field>
      <Failure error={check.error} />
      <div class="actions">
        {onDone && (
          <button type="button" class="button" onClick={onDone}>
            Cancel
          </button>
        )}
        <button class="button primary">Sign in</button>
      </div>
    </Form>
  );
}
