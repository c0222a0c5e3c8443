import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { parallelismOf } from '@libs/analysis/build-times/build-totals';
import { microsecondsText } from '@libs/analysis/build-times/build-wording';
import type { NinjaProfile } from '@libs/domain/build-times/build-profile';
import { counted } from '@libs/support/wording';
import { BoxChart } from './box-chart';
import { PathName } from './names';
import { idleStretchesOf, stepBoxesOf, surroundingsOf } from './step-boxes';

const timeText = (ms: number): string => microsecondsText(ms * 1000);
/** Finer than a duration, since a zoomed axis may span a second of a long build. */
const momentText = (ms: number): string => `${(ms / 1000).toLocaleString('en', { maximumFractionDigits: 2 })} s`;

export function StepTimeline({ ninja }: { ninja: NinjaProfile }): VNode {
  const [boxes, bands] = useMemo(() => [stepBoxesOf(ninja), idleStretchesOf(ninja)] as const, [ninja]);
  const missing = ninja.steps - ninja.timeline.length;
  return (
    <section>
      <h2>When each step ran</h2>
      <p class="lead">
        {counted(ninja.steps, 'step')}, of which {parallelismOf(ninja).toFixed(1)} ran at once on average, and{' '}
        {ninja.lanes} at most.{' '}
        {missing > 0
          ? `The quickest ${missing.toLocaleString('en')} are not drawn, so a gap need not be idle.`
          : bands.length > 0 && 'In a shaded stretch, half of the lanes or more stood empty.'}
      </p>
      <BoxChart
        label="Timeline of the steps"
        boxes={boxes}
        bands={bands}
        whole={[0, ninja.wall_ms]}
        tones={{ plain: 'A step', idle: 'One during which the machine was mostly idle' }}
        tickText={momentText}
        zoomOf={(box) => surroundingsOf(box, ninja.wall_ms)}
        details={({ step }) => (
          <>
            <div>
              <PathName path={step.name} />
            </div>
            <div>
              {timeText(step.ms)}, from {momentText(step.start_ms)} on
              {step.idle_ms > 0 && `. The machine was mostly idle for ${timeText(step.idle_ms)} of it`}
            </div>
          </>
        )}
      />
    </section>
  );
}
