import type { LucideIcon } from "lucide-preact";
import type { ComponentChildren } from "preact";
import { useId } from "preact/hooks";
import { COMMANDS, type CommandName } from "../../electron/shared/commands.ts";
import { isEnabled, keysOf, run } from "../state/commands.ts";

interface CommandButtonProperties {
  command: CommandName;
  icon?: LucideIcon;
  /** Shown text. Without it the button is an icon that carries the command's label. */
  children?: ComponentChildren;
  pressed?: boolean;
  class?: string;
}

/** It keeps the focus while its command is unavailable, which a disabled button would drop. */
export function CommandButton({ command, icon: Icon, children, pressed, class: extra = "" }: CommandButtonProperties) {
  const [label, keys] = [COMMANDS[command].label.replace("…", ""), keysOf(command)];
  return (
    <button
      type="button"
      class={`${children ? "button" : "icon-button"} ${extra}`}
      title={keys ? `${label} (${keys})` : label}
      aria-label={children ? undefined : label}
      aria-pressed={pressed}
      aria-disabled={!isEnabled(command)}
      onClick={() => run(command)}
    >
      {Icon && <Icon size={children ? 15 : 17} aria-hidden />}
      {children}
    </button>
  );
}

export interface Choice<Value> {
  value: Value;
  label: string;
  disabled?: boolean;
}

interface SegmentedProperties<Value> {
  label: string;
  value: Value;
  choices: Choice<Value>[];
  onChange(value: Value): void;
}

export function Segmented<Value>({ label, value, choices, onChange }: SegmentedProperties<Value>) {
  const name = useId();
  return (
    <div class="segmented" role="radiogroup" aria-label={label}>
      {choices.map((choice) => (
        <label key={choice.label}>
          <input
            type="radio"
            name={name}
            checked={choice.value === value}
            disabled={choice.disabled}
            onChange={() => onChange(choice.value)}
          />
          <span>{choice.label}</span>
        </label>
      ))}
    </div>
  );
}

interface SwitchProperties {
  label: string;
  checked: boolean;
  disabled?: boolean;
  note?: string;
  onChange(checked: boolean): void;
}

export function Switch({ label, checked, disabled, note, onChange }: SwitchProperties) {
  return (
    <label class="switch">
      <span>{label}</span>
      {note && <span class="muted">{note}</span>}
      <input
        type="checkbox"
        checked={checked}
        disabled={disabled}
        onChange={(event) => onChange(event.currentTarget.checked)}
      />
    </label>
  );
}

interface SliderProperties {
  label: string;
  value: number;
  range: [low: number, high: number];
  /** Called while the handle moves if `live`, and otherwise once it is let go. */
  onChange(value: number): void;
  live?: boolean;
}

export function Slider({ label, value, range: [low, high], onChange, live }: SliderProperties) {
  const change = (event: { currentTarget: HTMLInputElement }) => onChange(event.currentTarget.valueAsNumber);
  return (
    <input
      type="range"
      aria-label={label}
      min={low}
      max={high}
      step={(high - low) / 80}
      value={value}
      onInput={live ? change : undefined}
      onChange={live ? undefined : change}
    />
  );
}

export function Facts({ rows }: { rows: { label: string; value: string }[] }) {
  return (
    <dl class="facts">
      {rows.map(({ label, value }) => (
        <div key={label}>
          <dt>{label}</dt> <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}
