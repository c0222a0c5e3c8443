import { Option } from 'commander';
import { DIRECTIONS } from '@libs/domain/measurements/measurement';

export const betterOption = (): Option =>
  new Option('--better <direction>', "for a benchmark's values whose file does not say (default: by the unit)").choices(
    DIRECTIONS,
  );
