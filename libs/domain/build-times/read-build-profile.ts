import { InvalidInput } from '@libs/support/errors';
import { invalid, readObject, readText } from '@libs/support/json/values';
import {
  BUILD_KINDS,
  type BuildKind,
  type BuildProfile,
  type Chain,
  type ClangProfile,
  type CompiledFile,
  type CompiledFunction,
  type Header,
  type Include,
  type NinjaProfile,
  PROFILE_FORMAT,
  type ScheduledStep,
  type Template,
  type XcodePhase,
  type XcodeProfile,
} from './build-profile';

type Reader<Value> = (value: unknown, field: string) => Value;

const amount: Reader<number> = (value, field) => {
  if (!Number.isSafeInteger(value) || (value as number) < 0) throw invalid(field, 'a whole number, 0 or above', value);
  return value as number;
};

const text: Reader<string> = (value, field) => readText(value, field).toWellFormed();

const ifThere =
  <Value>(read: Reader<Value>): Reader<Value | undefined> =>
  (value, field) =>
    value == null ? undefined : read(value, field);

const listOf =
  <Item>(read: Reader<Item>): Reader<Item[]> =>
  (value, field) => {
    if (!Array.isArray(value)) throw invalid(field, 'a list', value);
    return value.map((item, at) => read(item, `${field}[${at}]`));
  };

/** Other keys are dropped. */
const objectOf =
  <Shape>(readers: { [Key in keyof Shape]-?: Reader<Shape[Key]> }): Reader<Shape> =>
  (value, field) => {
    const given = readObject(value, field);
    const entries = Object.entries<Reader<unknown>>(readers).map(([key, read]) => [
      key,
      read(given[key], `${field}.${key}`),
    ]);
    return Object.fromEntries(entries.filter(([, one]) => one !== undefined)) as Shape;
  };

const include: Reader<Include> = (value, field) => {
  if (!Array.isArray(value) || value.length !== 4) throw invalid(field, 'a list of four numbers', value);
  return value.map((one, at) => (at === 0 && one === -1 ? -1 : amount(one, `${field}[${at}]`))) as Include;
};

const templates = listOf(objectOf<Template>({ name: text, us: amount, self_us: amount, count: amount }));

const clangFields = objectOf<ClangProfile>({
  traces: amount,
  compile_us: amount,
  frontend_us: amount,
  backend_us: amount,
  granularity_us: amount,
  cut_us: amount,
  files: listOf(
    objectOf<CompiledFile>({
      path: text,
      us: amount,
      frontend_us: amount,
      backend_us: amount,
      headers_us: amount,
      work: amount,
    }),
  ),
  headers: listOf(
    objectOf<Header>({
      path: text,
      us: amount,
      self_us: amount,
      peak_us: amount,
      count: amount,
      direct: (value) => value === true,
      chains: ifThere(listOf(objectOf<Chain>({ through: listOf(text), us: amount, count: amount }))),
    }),
  ),
  includes: listOf(include),
  file_includes: listOf(include),
  tree: listOf(include),
  templates,
  template_sets: templates,
  functions: listOf(objectOf<CompiledFunction>({ name: text, file: text, us: amount })),
});

const clang: Reader<ClangProfile> = (value, field) => {
  const profile = clangFields(value, field);
  const check = (list: 'includes' | 'file_includes' | 'tree', isKnown: (from: number, at: number) => boolean): void => {
    const bad = profile[list].findIndex(([from, to], at) => !isKnown(from, at) || to >= profile.headers.length);
    if (bad >= 0) throw new InvalidInput(`${field}.${list}[${bad}] refers to an entry that is not there`);
  };
  check('includes', (from) => from in profile.headers);
  check('file_includes', (from) => from in profile.files);
  check('tree', (from, at) => from < at);
  return profile;
};

const ninjaFields = objectOf<NinjaProfile>({
  steps: amount,
  wall_ms: amount,
  cpu_ms: amount,
  lanes: amount,
  timeline: listOf(
    objectOf<ScheduledStep>({ name: text, start_ms: amount, ms: amount, lane: amount, idle_ms: amount }),
  ),
});

const ninja: Reader<NinjaProfile> = (value, field) => {
  const profile = ninjaFields(value, field);
  const bad = profile.timeline.findIndex(({ lane }) => lane >= profile.lanes);
  if (bad >= 0) throw new InvalidInput(`${field}.timeline[${bad}] is on a lane that is not there`);
  return profile;
};

const format: Reader<number> = (value, field) => {
  if (amount(value, field) <= PROFILE_FORMAT) return value as number;
  throw new InvalidInput(
    `${field} is ${value as number}, but this resultsdb reads up to ${PROFILE_FORMAT}. Upgrade it, or use its own client.`,
  );
};

export const readBuildKind: Reader<BuildKind> = (value, field) => {
  const found = BUILD_KINDS.find((word) => word === value);
  if (!found) throw invalid(field, `one of ${BUILD_KINDS.join(', ')}`, value);
  return found;
};

export const readBuildProfile: Reader<BuildProfile> = objectOf<BuildProfile>({
  format,
  kind: readBuildKind,
  clang: ifThere(clang),
  ninja: ifThere(ninja),
  xcode: ifThere(
    objectOf<XcodeProfile>({
      wall_ms: ifThere(amount),
      phases: listOf(objectOf<XcodePhase>({ name: text, tasks: amount, ms: amount })),
    }),
  ),
});
