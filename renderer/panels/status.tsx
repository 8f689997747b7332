import { CircleAlert, CircleCheck, TriangleAlert, X } from "lucide-preact";
import { useEffect } from "preact/hooks";
import type { Stage } from "../../src/report.ts";
import { timeLeft } from "../../src/summary.ts";
import { activity, cancel, notice, progress } from "../state/activity.ts";
import { capitalised } from "./option-fields.tsx";

function labelOf(stage: Stage): string {
  return stage === "prepare" ? "Clean" : stage === "decimate" ? "Simplify" : capitalised(stage);
}

export function ProgressCard() {
  const [task, latest] = [activity.value, progress.value];
  if (!task) return null;
  const fraction = latest && latest.bytes === undefined ? latest.fraction : undefined;
  const amount =
    latest?.bytes === undefined
      ? fraction !== undefined && `${Math.floor(100 * fraction)}%`
      : `${Math.round(latest.bytes / 1e6)} MB`;
  const left = latest?.secondsLeft !== undefined && `, ${timeLeft(latest.secondsLeft)}`;
  const stages = task.stages ?? [];
  const reached = latest ? stages.indexOf(latest.stage) : -1;
  return (
    <section class="card progress" aria-label="Progress">
      <div class="row">
        <strong role="status">{task.label}</strong>
        <span class="muted grow">
          {latest && (stages.length > 0 || left) && `${labelOf(latest.stage)} `}
          {amount}
          {left}
        </span>
        <button type="button" class="button" onClick={cancel}>
          Cancel
        </button>
      </div>
      {stages.length === 0 && <progress key={fraction === undefined} aria-label={task.label} value={fraction} />}
      <ol class="steps">
        {stages.map((stage, at) => (
          <li key={stage} aria-current={at === reached ? "step" : undefined}>
            <progress aria-label={labelOf(stage)} value={at === reached ? fraction : Number(at < reached)} />
            {labelOf(stage)}
          </li>
        ))}
      </ol>
    </section>
  );
}

const ICONS = { error: CircleAlert, warning: TriangleAlert, done: CircleCheck };
const BRIEF_MILLISECONDS = 6000;

function dismiss(): void {
  notice.value = null;
}

export function NoticeCard() {
  const shown = notice.value;
  useEffect(() => {
    // Whatever has more to say than "done" stays until it has been read.
    if (shown?.kind !== "done" || shown.details?.length) return;
    const timer = setTimeout(dismiss, BRIEF_MILLISECONDS);
    return () => clearTimeout(timer);
  }, [shown]);
  if (!shown) return null;
  const Icon = ICONS[shown.kind];
  function act(): void {
    dismiss();
    shown?.action?.run();
  }
  return (
    <div class={`card notice ${shown.kind}`} role={shown.kind === "error" ? "alert" : "status"}>
      <Icon size={18} aria-hidden />
      <div class="grow">
        <strong>{shown.title}</strong>
        {shown.details?.map((line) => (
          <p key={line}>{line}</p>
        ))}
        {shown.action && (
          <button type="button" class="button" onClick={act}>
            {shown.action.label}
          </button>
        )}
      </div>
      <button type="button" class="icon-button small" aria-label="Dismiss" onClick={dismiss}>
        <X size={15} aria-hidden />
      </button>
    </div>
  );
}
