import type { ComponentChildren, VNode } from 'preact';
import { useId, useLayoutEffect, useRef, useState } from 'preact/hooks';
import { useAction } from '../state/use-action.js';
import { Failure } from './states.js';

interface DialogProps {
  title: string;
  onClose: () => void;
  children: ComponentChildren;
}

export function Dialog({ title, onClose, children }: DialogProps): VNode {
  const element = useRef<HTMLDialogElement>(null);
  const id = useId();
  useLayoutEffect(() => {
    const opener = document.activeElement as HTMLElement | null;
    element.current?.showModal();
    return () => void setTimeout(() => opener?.focus());
  }, []);
  return (
    <dialog ref={element} aria-labelledby={id} onClose={onClose}>
      <h2 id={id}>{title}</h2>
      {children}
    </dialog>
  );
}

interface DeleteButtonProps {
  label: string;
  /** What is deleted, as in "Delete the dataset shop?" */
  subject: string;
  consequence: string;
  onDelete: () => Promise<unknown>;
}

/** Asks first. */
export function DeleteButton({ label, subject, consequence, onDelete }: DeleteButtonProps): VNode {
  const [isAsking, setAsking] = useState(false);
  const deletion = useAction();
  const close = (): void => {
    deletion.reset();
    setAsking(false);
  };
  return (
    <>
      <button type="button" class="button danger" onClick={() => setAsking(true)}>
        {label}
      </button>
      {isAsking && (
        <Dialog title={`Delete ${subject}?`} onClose={close}>
          <p>{consequence}</p>
          <Failure error={deletion.error} />
          <div class="actions">
            <button type="button" class="button" onClick={close}>
              Cancel
            </button>
            <button
              type="button"
              class="button danger"
              onClick={() => deletion.run(() => onDelete().then(close))}
            >
              {deletion.isBusy ? 'Deleting…' : 'Delete'}
            </button>
          </div>
        </Dialog>
      )}
    </>
  );
}
