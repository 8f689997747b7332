import { useSignal } from "@preact/signals";
import type { ComponentChildren } from "preact";
import * as v from "valibot";
import { OPTIONS, type Options } from "../../src/options.ts";
import { SUMMED_KERNELS } from "../../src/rbf/global/model.ts";
import { setOption } from "../state/reconstruction.ts";
import { options } from "../state/store.ts";
import { Switch } from "./controls.tsx";

type Name = keyof Options;

export function capitalised(text: string): string {
  return text[0].toUpperCase() + text.slice(1);
}

interface FieldProperties {
  name: Name;
  label: string;
  /** What Auto chose, once it is known. */
  chosen?: string;
  /** A value that a slider is passing over, which is not set yet. */
  passing?: number | null;
  children?: ComponentChildren;
}

/** A number, or nothing for the default. What the schema refuses is pointed out and not taken. */
export function NumberField({ name, label, chosen, passing, children }: FieldProperties) {
  const { schema, expected, help, default: fallback } = OPTIONS[name];
  const value = options.value[name];
  // What is being typed, kept apart so that a result arriving meanwhile does not overwrite it.
  const typed = useSignal<string | null>(null);
  const refused = useSignal(false);
  function commit(text: string): void {
    const cleaned = name === "triangles" ? text.replace(/[\s,]/g, "") : text.trim().replace(",", ".");
    const parsed = cleaned === "" || /^auto$/i.test(cleaned) ? fallback : Number(cleaned);
    refused.value = !v.is(schema, parsed);
    if (refused.value) return;
    typed.value = null;
    setOption(name, parsed as Options[Name]);
  }
  function type(text: string): void {
    typed.value = text;
  }
  const auto = chosen === undefined ? "Auto" : `Auto · ${chosen}`;
  return (
    <div class="field" title={capitalised(help)}>
      <label for={name}>{label}</label>
      {fallback === "auto" && value !== "auto" && (
        <button type="button" class="link" aria-label={`Set ${label.toLowerCase()} to Auto`} onClick={() => commit("")}>
          Auto
        </button>
      )}
      <input
        id={name}
        type="text"
        inputMode="decimal"
        autocomplete="off"
        value={typed.value ?? passing ?? (value === fallback ? "" : String(value))}
        placeholder={fallback === "auto" ? auto : fallback === 0 ? "None" : String(fallback)}
        aria-invalid={refused.value}
        aria-describedby={refused.value ? `${name}-problem` : undefined}
        onInput={(event) => type(event.currentTarget.value)}
        onChange={(event) => commit(event.currentTarget.value)}
      />
      {refused.value && (
        <p id={`${name}-problem`} class="problem" role="alert">
          {label} must be {expected}.
        </p>
      )}
      {children}
    </div>
  );
}

const CHOICE_LABELS: Record<string, string> = {
  rbf: "RBF",
  hermite: "Hermite RBF",
  mls: "Moving least squares",
  global: "Global RBF",
  "-x": "-X",
  "-y": "-Y",
  "-z": "-Z",
};

function choiceLabel(choice: string): string {
  return (
    CHOICE_LABELS[choice] ??
    capitalised(
      choice
        .replace("-", " ")
        .replace(/c(?=\d)/, "C")
        .replace("matern", "matérn"),
    )
  );
}

function isAvailable(name: Name, choice: string): boolean {
  const { method, isolate } = options.value;
  if (name === "kernel" && method === "global") return SUMMED_KERNELS.some((kernel) => kernel === choice);
  return !(name === "up" && choice === "base" && !isolate);
}

function ChoiceField({ name, label, chosen }: FieldProperties) {
  const { choices = [], help } = OPTIONS[name];
  return (
    <div class="field" title={capitalised(help)}>
      <label for={name}>{label}</label>
      <select
        id={name}
        value={String(options.value[name])}
        onChange={(event) => setOption(name, event.currentTarget.value as Options[Name])}
      >
        {choices.map((choice) => (
          <option key={choice} value={choice} disabled={!isAvailable(name, choice)}>
            {choice === "auto" && chosen ? `Auto · ${chosen}` : choiceLabel(choice)}
          </option>
        ))}
      </select>
    </div>
  );
}

/** The control that suits the option's values. */
export function OptionField(properties: FieldProperties) {
  const { name, label } = properties;
  const value = options.value[name];
  if (typeof value !== "boolean") {
    return OPTIONS[name].choices ? <ChoiceField {...properties} /> : <NumberField {...properties} />;
  }
  return (
    <div class="field" title={capitalised(OPTIONS[name].help)}>
      <Switch label={label} checked={value} onChange={(checked) => setOption(name, checked)} />
    </div>
  );
}
