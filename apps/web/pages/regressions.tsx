import type { VNode } from 'preact';
import type { Regression } from '@libs/read-models/trends/find-regressions.query';
import { COMMIT_KEYS, href, picked, type QueryValues, useQuery } from '../data/address';
import { segment } from '../data/api';
import { suiteLink } from '../data/links';
import { useApi } from '../data/use-load';
import { Choose } from '../parts/controls';
import { RangeInputs, UNLISTED_COMMIT_KEYS } from '../parts/filters';
import { SuitesPage } from '../parts/page';
import { RegressionList } from '../parts/regression-card';
import { Empty, Loaded } from '../parts/states';

export function RegressionsPage(): VNode {
  const controls = (
    <>
      <Choose
        name="status"
        label="Status"
        options={[
          ['open', 'Open'],
          ['fixed', 'Fixed'],
        ]}
      />
      <RangeInputs />
    </>
  );
  return (
    <SuitesPage
      unlisted={[...UNLISTED_COMMIT_KEYS, 'test', 'limit']}
      title="Regressions"
      lead="Tests that got worse and stayed so, with the commits that may be to blame."
      controls={controls}
    >
      {(suite, place) => <SuiteRegressions suite={suite} place={place} />}
    </SuitesPage>
  );
}

function SuiteRegressions({ suite, place }: { suite: string; place: QueryValues }): VNode {
  const loading = useApi<Regression[]>(
    href(`/api/regressions/${segment(suite)}`, {
      limit: 500,
      ...place,
      ...picked(useQuery(), [...COMMIT_KEYS, 'status', 'test', 'limit']),
    }),
  );
  return (
    <Loaded of={loading}>
      {(regressions) =>
        regressions.length === 0 ? (
          <Empty title="No regressions">
            A failure shows here once it has lasted for a few runs. For the very latest,{' '}
            <a href={suiteLink('/investigate', suite)}>investigate</a>.
          </Empty>
        ) : (
          <RegressionList suite={suite} regressions={regressions} first={20} />
        )
      }
    </Loaded>
  );
}
