import type { ComponentChildren, VNode } from 'preact';
import { useId, useState } from 'preact/hooks';
import { count } from './format.js';
import { Icon } from './icon.js';

interface SwitchProps {
  label: string;
  isOn: boolean;
  onChange: (isOn: boolean) => void;
  disabled?: boolean;
}

export function Switch({ label, isOn, onChange, disabled }: SwitchProps): VNode {
  return (
    <label class="switch">
      <input
        type="checkbox"
        role="switch"
        checked={isOn}
        disabled={disabled}
        onChange={(event) => onChange(event.currentTarget.checked)}
      />
      {label}
    </label>
  );
}

interface FieldProps {
  label: string;
  hint?: string;
  /** Gets the attributes that tie the control to its label and hint. */
  children: (control: { id: string; 'aria-describedby'?: string }) => VNode;
}

export function Field({ label, hint, children }: FieldProps): VNode {
  const id = useId();
  return (
    <div class="field">
      <label for={id}>{label}</label>
      {children({ id, 'aria-describedby': hint && `${id}-hint` })}
      {hint && <small id={`${id}-hint`}>{hint}</small>}
    </div>
  );
}

interface ChoiceProps extends Omit<FieldProps, 'children'> {
  name: string;
  /** At first. */
  value: string;
  options: Record<string, string>;
}

export function Choice({ name, value, options, ...field }: ChoiceProps): VNode {
  const [chosen, choose] = useState(value);
  return (
    <Field {...field}>
      {(control) => (
        <select
          {...control}
          name={name}
          value={chosen}
          onChange={(event) => choose(event.currentTarget.value)}
        >
          {Object.entries(options).map(([option, title]) => (
            <option value={option}>{title}</option>
          ))}
        </select>
      )}
    </Field>
  );
}

interface FormProps {
  class?: string;
  onSubmit: (values: Partial<Record<string, string>>, form: HTMLFormElement) => void;
  children: ComponentChildren;
}

export function Form({ class: className = 'form', onSubmit, children }: FormProps): VNode {
  return (
    <form
      class={className}
      autocomplete="off"
      spellcheck={false}
      onSubmit={(event) => {
        event.preventDefault();
        const form = event.currentTarget;
        const texts = [...new FormData(form)].filter(([, value]) => typeof value === 'string');
        onSubmit(Object.fromEntries(texts) as Record<string, string>, form);
      }}
    >
      {children}
    </form>
  );
}

/** A button that opens a list of downloads. */
export function DownloadMenu({ choices }: { choices: Record<string, () => void> }): VNode {
  const close = (menu: HTMLDetailsElement): void => {
    menu.open = false;
    menu.querySelector('summary')?.focus();
  };
  return (
    <details
      class="menu"
      onKeyDown={(event) => event.key === 'Escape' && close(event.currentTarget)}
      onClick={(event) => event.target instanceof HTMLButtonElement && close(event.currentTarget)}
      onFocusOut={({ currentTarget: menu, relatedTarget }) => {
        if (!menu.contains(relatedTarget as Node | null) && !menu.matches(':hover')) menu.open = false;
      }}
    >
      <summary class="button">
        <Icon name="download" /> Download
      </summary>
      <div class="menu-list">
        {Object.entries(choices).map(([label, choose]) => (
          <button type="button" onClick={choose}>
            {label}
          </button>
        ))}
      </div>
    </details>
  );
}

/** The first items of a list, and a button for more. */
export function useFirst<Item>(items: readonly Item[], step: number): [readonly Item[], VNode | false] {
  const [shown, setShown] = useState(step);
  const more = items.length > shown && (
    <button type="button" class="more" onClick={() => setShown(shown * 2 + 50)}>
      Show more ({count(items.length - shown)} left)
    </button>
  );
  return [items.slice(0, shown), more];
}
