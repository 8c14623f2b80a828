import type { VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import { Icon } from '../parts/icon.js';
import { Page } from '../parts/layout.js';
import { Loaded } from '../parts/states.js';
import { roleOf } from '../server/index.js';
import { useCell } from '../state/cell.js';
import { role, token, tokenRequest } from '../state/session.js';
import { useLoad } from '../state/use-load.js';
import { Dialog } from '../parts/dialog.js';
import { TokenForm } from './token-form.js';
import { Workspace } from './workspace.js';

export function App(): VNode {
  const [held, request] = [useCell(role), useCell(tokenRequest)];
  const access = useLoad(async () => (role.value = await roleOf(token.value)), []);
  useEffect(() => {
    if (held === 'none') document.title = 'Sign in · Corollary';
  }, [held]);

  if (held === undefined || held === 'none') {
    return (
      <main class="gate">
        <p class="brand">
          <Icon name="therefore" /> Corollary
        </p>
        <Loaded from={access}>
          {() => (
            <div class="panel">
              <Page title="This server needs a token">
                <TokenForm needed="read" />
              </Page>
            </div>
          )}
        </Loaded>
      </main>
    );
  }
  return (
    <>
      <Workspace />
      {request && (
        <Dialog title={`Enter a token with the role "${request.role}"`} onClose={request.settle}>
          <TokenForm needed={request.role} onDone={request.settle} />
        </Dialog>
      )}
    </>
  );
}
