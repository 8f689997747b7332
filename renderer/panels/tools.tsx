import { ArrowUpDown, Box, Lasso, Rotate3d, Ruler, Scan, SquareDashed } from "lucide-preact";
import { clipBox, tool } from "../state/display.ts";
import { CommandButton } from "./controls.tsx";

const TOOLS = [
  ["orbit", Rotate3d],
  ["box", SquareDashed],
  ["lasso", Lasso],
  ["measure", Ruler],
] as const;

export function ToolRail() {
  return (
    <div class="card rail" role="toolbar" aria-label="Tools" aria-orientation="vertical">
      {TOOLS.map(([name, icon]) => (
        <CommandButton key={name} command={name} icon={icon} pressed={tool.value === name} />
      ))}
      <span class="rule" />
      <CommandButton command="clip" icon={Box} pressed={clipBox.value !== null} />
      <CommandButton command="flip" icon={ArrowUpDown} />
      <CommandButton command="frame" icon={Scan} />
    </div>
  );
}
