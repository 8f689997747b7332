import { computed, signal } from "@preact/signals";
import { statedUnit, type Unit } from "../../src/formats/write.ts";
import { rounded } from "../../src/summary.ts";
import { options, scan } from "./store.ts";

/** The unit that the user says the scan has, once the option `scale` has multiplied it. */
export const chosenUnit = signal<Unit | null>(null);

export const knownUnit = computed(
  () => chosenUnit.value ?? (scan.value && options.value.scale === 1 ? statedUnit(scan.value.cloud) : undefined),
);

/** Nothing scanned is under 20 mm across and few things are over 20 m, so a small number means metres. */
export const likelyUnit = computed<Unit>(() => {
  const size = 2 * Math.max(...(scan.value?.drawn.half ?? [0])) * options.value.scale;
  return knownUnit.value ?? (size < 20 ? "m" : "mm");
});

export function withUnit(figures: string): string {
  return knownUnit.value ? `${figures} ${knownUnit.value}` : figures;
}

/** A length in the cloud's coordinates, as long as it truly is. */
export function trueLength(length: number): string {
  return rounded(length * options.value.scale);
}
