import { type Signal, useSignal } from "@preact/signals";
import { Info, type LucideIcon, TriangleAlert } from "lucide-preact";
import type { ComponentChildren } from "preact";
import { useId } from "preact/hooks";
import { COMMANDS, type CommandName } from "../../host/protocol/commands.ts";
import { UNITS, type Unit } from "../../src/formats/writers/units.ts";
import { isEnabled, keysOf, run } from "../state/commands.ts";
import { chosenUnit, likelyUnit } from "../state/units.ts";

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
  /** Called while the handle of a slider that is not live moves. */
  onSlide?(value: number): void;
}

export function Slider({ label, value, range: [low, high], onChange, live, onSlide }: SliderProperties) {
  const change = (event: { currentTarget: HTMLInputElement }) => onChange(event.currentTarget.valueAsNumber);
  return (
    <input
      type="range"
      aria-label={label}
      min={low}
      max={high}
      step={(high - low) / 80}
      value={value}
      onInput={live ? change : (event) => onSlide?.(event.currentTarget.valueAsNumber)}
      onChange={live ? undefined : change}
      // A handle that is let go where it was taken up reports no change.
      onPointerUp={onSlide && change}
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

export function Remarks({ notes = [], warnings = [] }: { notes?: string[]; warnings?: string[] }) {
  return (
    <>
      {warnings.map((text) => (
        <p key={text} class="remark warning">
          <TriangleAlert size={14} aria-hidden />
          {text}
        </p>
      ))}
      {notes.map((text) => (
        <p key={text} class="remark">
          <Info size={14} aria-hidden />
          {text}
        </p>
      ))}
    </>
  );
}

/** The length above 0 that the text spells, with a decimal point or comma. */
export function lengthIn(text: string): number | null {
  const length = Number(text.trim().replace(",", "."));
  return length > 0 && Number.isFinite(length) ? length : null;
}

/** Its form cannot be sent while it holds anything but a length. */
export function LengthInput({
  label,
  value,
  onChange,
}: {
  label: string;
  value: number;
  onChange(value: number): void;
}) {
  const typed = useSignal(String(Number(value.toPrecision(6))));
  function type(input: HTMLInputElement): void {
    const length = lengthIn(input.value);
    typed.value = input.value;
    input.setCustomValidity(length === null ? "Type a length above 0." : "");
    if (length !== null) onChange(length);
  }
  return (
    <input
      type="text"
      inputMode="decimal"
      aria-label={label}
      aria-invalid={lengthIn(typed.value) === null}
      value={typed.value}
      onInput={(event) => type(event.currentTarget)}
    />
  );
}

export function UnitSelect({ label, unit = chosenUnit }: { label: string; unit?: Signal<Unit | null> | Signal<Unit> }) {
  function choose(name: string): void {
    unit.value = name as Unit;
  }
  return (
    <select
      aria-label={label}
      class="unit"
      value={unit.value ?? likelyUnit.value}
      onChange={(event) => choose(event.currentTarget.value)}
    >
      {UNITS.map((name) => (
        <option key={name}>{name}</option>
      ))}
    </select>
  );
}
