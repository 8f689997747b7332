import { BufferAttribute, BufferGeometry } from "three";
import { expect, test } from "vitest";
import { keyOf } from "../../renderer/key.ts";
import { inGroups } from "../../renderer/view/shading.ts";

test.each([
  ["Russian", "ы", "KeyS", "S"],
  ["Greek", "ζ", "KeyZ", "Z"],
  ["French", "z", "KeyW", "Z"],
  ["German", "ö", "Semicolon", "Ö"],
  ["Dvorak", "'", "KeyQ", "'"],
  ["any", "Delete", "Delete", "Delete"],
])("on a %s keyboard, %s at %s is the shortcut %s", (_, key, code, shortcut) => {
  expect(keyOf({ key, code })).toBe(shortcut);
});

test("a huge mesh is drawn whole, in draws that Firefox accepts", () => {
  const count = 66_000_006;
  const { groups } = inGroups(new BufferGeometry().setIndex(new BufferAttribute(new Uint8Array(count), 1)));
  let reached = 0;
  for (const group of groups) {
    expect(group.start).toBe(reached);
    expect(group.count).toBeLessThanOrEqual(30_000_000);
    expect(group.count % 6).toBe(0);
    reached += group.count;
  }
  expect(reached).toBe(count);
});
