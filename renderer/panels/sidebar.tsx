import { Download, Play, TriangleAlert } from "lucide-preact";
import { useEffect, useLayoutEffect, useRef } from "preact/hooks";
import { activity } from "../state/activity.ts";
import { frameAll } from "../state/framing.ts";
import { offer } from "../state/offers.ts";
import { meshIsCurrent, result, scan } from "../state/store.ts";
import { CommandButton } from "./controls.tsx";
import { ReportPanel } from "./report-panel.tsx";
import { ScanList } from "./scan-list.tsx";
import { ScanPanel } from "./scan-panel.tsx";
import { SurfacePanel } from "./surface-panel.tsx";

function Actions() {
  const next = offer.value ? null : meshIsCurrent.value ? "export" : "reconstruct";
  return (
    <footer class="actions">
      {result.value && !meshIsCurrent.value && !activity.value && (
        <p class="remark warning" role="status">
          <TriangleAlert size={14} aria-hidden />
          The mesh does not have your latest changes.
        </p>
      )}
      <div class="row">
        <CommandButton command="reconstruct" icon={Play} class={next === "reconstruct" ? "large primary" : "large"}>
          Reconstruct
        </CommandButton>
        <CommandButton command="export" icon={Download} class={next === "export" ? "large primary" : "large"}>
          Export
        </CommandButton>
      </div>
    </footer>
  );
}

export function Sidebar() {
  const panels = useRef<HTMLDivElement>(null);
  const hasReport = result.value !== null;
  // The verdict comes first. Only the first one is scrolled to, as later ones follow a control that is in use.
  useEffect(() => panels.current?.scrollTo(0, 0), [hasReport]);
  // The first scan was framed in a view that still had the sidebar's width too.
  useLayoutEffect(() => frameAll(), []);
  if (!scan.value) return null;
  const about = [<ScanPanel key="scan" {...scan.value} />, <ScanList key="list" />];
  const settings = <SurfacePanel key="settings" />;
  return (
    <aside class="sidebar">
      <div class="panels" ref={panels} key={scan.value.tickets[0].id}>
        <ReportPanel {...scan.value} />
        {hasReport ? [settings, ...about] : [...about, settings]}
      </div>
      <Actions />
    </aside>
  );
}
