import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { microsecondsText, shareText } from '@libs/analysis/build-times/build-wording';
import type { Cause } from '@libs/analysis/build-times/cause';
import { baseName, type ClangProfile } from '@libs/domain/build-times/build-profile';
import { counted } from '@libs/support/wording';
import { BoxChart } from './box-chart';
import { flameBoxesOf } from './flame-boxes';
import { PathName } from './names';

export function HeaderFlames({ clang, causes }: { clang: ClangProfile; causes: readonly Cause[] }): VNode {
  const boxes = useMemo(() => flameBoxesOf(clang, causes), [clang, JSON.stringify(causes)]);
  const hasBlamed = boxes.some(({ tone }) => tone === 'blamed');
  return (
    <section>
      <h2>What includes what</h2>
      <p class="lead">Each header lies under the one that brought it in, as wide as its time in all files.</p>
      <BoxChart
        label="Flame chart of the headers"
        boxes={boxes}
        whole={[0, boxes.reduce((end, { to }) => Math.max(end, to), 0)]}
        tones={{ plain: "The project's", muted: "The system's", ...(hasBlamed && { blamed: 'Newly included' }) }}
        zoomOf={({ from, to }) => [from, to]}
        details={({ path, includer, us, count, tone }) => (
          <>
            <div>
              <PathName path={path} />
            </div>
            <div>
              {microsecondsText(us)}, {shareText(us / Math.max(1, clang.compile_us))} of the compile time.{' '}
              {tone === 'blamed' ? 'Newly included' : 'Included'} {counted(count, 'time')} by{' '}
              <span class="test">{includer === undefined ? 'a source' : baseName(includer)}</span>
            </div>
          </>
        )}
      />
    </section>
  );
}
