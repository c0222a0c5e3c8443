import { promisify } from 'node:util';
import { brotliDecompress } from 'node:zlib';
import type { BuildProfile } from '@libs/domain/build-times/build-profile';
import type { TableReader } from '@libs/read-store/read-store';
import { buildProfiles } from '../../build-times/build-times.tables';
import type { RunKey } from '../runs/run-key';

/** Undefined if the run has just been withdrawn. */
export async function readProfile(tables: TableReader, run: RunKey): Promise<BuildProfile | undefined> {
  const [row] = await tables.getMany(buildProfiles, [run]);
  return row && (JSON.parse((await promisify(brotliDecompress)(row.packed)).toString()) as BuildProfile);
}
