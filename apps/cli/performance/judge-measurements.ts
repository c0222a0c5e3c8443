import { quantile, sorted } from '@libs/analysis/measurements/statistics';
import type { MeasurementVerdicts } from '@libs/api/measurements';
import { requestTo } from '@libs/api/requests';
import type { AskedConfiguration } from '@libs/api/verdicts';
import { configurationText } from '@libs/domain/configurations/configuration';
import type { Measurement } from '@libs/domain/measurements/measurement';
import { counted } from '@libs/support/wording';
import { configurationsText } from '../analysis/each-suite';
import type { ApiClient } from '../api-client';
import type { ChangeFields } from '../check/describe-change';

export type JudgedMeasurement = Omit<Measurement, 'values'> & MeasurementVerdicts['verdicts'][number];

export interface MeasurementsOutcome {
  outcome: 'pass' | 'fail' | 'unsure';
  measurements: JudgedMeasurement[];
  warnings: string[];
}

/** These keep a question well under the server's limit for a body. */
const SERIES_PER_QUESTION = 400;
const MOST_VALUES_SENT = 41;

const DOUBTS: Record<NonNullable<JudgedMeasurement['doubt']> | 'spike', string> = {
  spike: 'One run cannot tell a slowdown from a spike. Run it again, and give check both files.',
  direction: 'A measurement is better the other way in the history. Give check the --better that upload has.',
  'base-moved': "A measurement has moved in the base's last commits, too lately to tell a new level from a spike.",
  'base-spiked': "A measurement is far from its usual level, but so was an odd commit of the base's short history.",
};

/** `configurations` are tried in turn, until one has a history. `least` is in percent. */
export async function judgeMeasurements(
  client: ApiClient,
  suite: string,
  measurements: readonly Measurement[],
  { strict, ...change }: ChangeFields,
  configurations: readonly AskedConfiguration[],
  least?: number,
): Promise<MeasurementsOutcome> {
  const ask = (configuration: AskedConfiguration, some: Measurement[]): Promise<MeasurementVerdicts> =>
    client.call(
      requestTo('POST /api/measurement-verdicts/:suite', {
        path: { suite },
        body: { ...change, configuration, measurements: some.map(thinned), series_count: measurements.length, least },
      }),
    );
  let [tried, found] = [0, await ask(configurations[0]!, [])];
  while (found.configurations.length === 0 && !found.stale && tried + 1 < configurations.length)
    found = await ask(configurations[++tried]!, []);

  const judged: JudgedMeasurement[] = [];
  let { stale } = found;
  for (let start = 0; start < measurements.length; start += SERIES_PER_QUESTION) {
    const some = measurements.slice(start, start + SERIES_PER_QUESTION);
    const answer = await ask(configurations[tried]!, some);
    judged.push(...some.map(({ values, ...series }, at) => ({ ...series, ...answer.verdicts[at]! })));
    stale ??= answer.stale;
  }
  const count = (wanted: JudgedMeasurement['verdict']): number =>
    judged.filter(({ verdict, quarantine }) => verdict === wanted && !quarantine).length;
  const excused = judged.filter(({ verdict, quarantine }) => quarantine && ['slower', 'unsure'].includes(verdict));
  const isForeign = tried > 0 && isOtherMachine(configurations[0]!, found);
  const isOpen = count('unsure') > 0 || count('no-history') === judged.length;
  const doubts = judged.flatMap(({ verdict, doubt }) => (verdict === 'unsure' ? DOUBTS[doubt ?? 'spike'] : []));
  return {
    outcome: stale || isForeign ? 'unsure' : count('slower') > 0 ? 'fail' : isOpen ? 'unsure' : 'pass',
    measurements: judged,
    warnings: [
      ...(stale ? [stale] : []),
      ...warningsOn(found, tried > 0, count('no-history')),
      ...(isForeign
        ? [
            'Times from another kind of machine decide nothing. If it is the same, name it with --platform and --architecture.',
          ]
        : []),
      ...new Set(doubts),
      ...new Set(excused.map(({ test }) => `${test} is in quarantine, so it does not count.`)),
      ...found.notes,
    ],
  };
}

function isOtherMachine(own: AskedConfiguration, { configurations: [only, another] }: MeasurementVerdicts): boolean {
  return only !== undefined && !another && (only.platform !== own.platform || only.architecture !== own.architecture);
}

function warningsOn({ configurations }: MeasurementVerdicts, isStandIn: boolean, unjudged: number): string[] {
  const [only, another] = configurations;
  if (!only) return ['The server has no measurements of this suite up to the base, so there is nothing to judge by.'];
  if (another)
    return [
      `Several configurations match: ${configurationsText(configurations)}. Name one, with flags such as --platform.`,
    ];
  return [
    ...(isStandIn ? [`This very configuration has no history, so ${configurationText(only)} stood in for it.`] : []),
    ...(unjudged > 0
      ? [`Fewer than 3 commits up to the base have ${counted(unjudged, 'measurement')}, which went unjudged.`]
      : []),
  ];
}

/** The gate goes by quantiles, which these keep. */
function thinned(measurement: Measurement): Measurement {
  if (measurement.values.length <= MOST_VALUES_SENT) return measurement;
  const ordered = sorted(measurement.values);
  const values = Array.from({ length: MOST_VALUES_SENT }, (_, at) => quantile(ordered, at / (MOST_VALUES_SENT - 1)));
  return { ...measurement, values };
}
