import type { VNode } from 'preact';
import { Panel, Scroller } from '../../parts/layout.js';
import { saveFile } from '../../parts/save-file.js';
import { Loaded } from '../../parts/states.js';
import { registry } from '../../server/index.js';
import { useLoad } from '../../state/use-load.js';

export function Context(): VNode {
  return (
    <Loaded from={useLoad((signal) => registry.context(signal), [])}>
      {({ text, versionUrl }) => (
        <Panel
          title="The merged JSON-LD context"
          tools={
            <button type="button" class="button" onClick={() => saveFile('context.jsonld', text)}>
              Download
            </button>
          }
        >
          <p class="muted">
            It is generated from the registry, and compacts JSON-LD responses. In a document that you keep,
            cite this version, which never changes: <code>{versionUrl}</code>
          </p>
          <Scroller label="The context">
            <pre>{JSON.stringify(JSON.parse(text), undefined, 2)}</pre>
          </Scroller>
        </Panel>
      )}
    </Loaded>
  );
}
