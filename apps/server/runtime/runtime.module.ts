import { type DynamicModule, Global, Module } from '@nestjs/common';
import type { Logger } from 'pino';
import { FatalErrors } from './fatal-errors';
import { Metrics } from './health/metrics';
import { LOGGER } from './logger';
import { OpenResources } from './open-resources';

/** These are made before Nest starts, because the HTTP adapter or a failed start needs them too. */
export interface RuntimeParts {
  logger: Logger;
  metrics: Metrics;
  resources: OpenResources;
}

/** Nest shuts global modules down last, so the stores stay open until the projection has stopped. */
@Global()
@Module({})
export class RuntimeModule {
  static forRoot({ logger, metrics, resources }: RuntimeParts): DynamicModule {
    return {
      module: RuntimeModule,
      providers: [
        { provide: LOGGER, useValue: logger },
        { provide: Metrics, useValue: metrics },
        { provide: OpenResources, useValue: resources },
        FatalErrors,
      ],
      exports: [LOGGER, Metrics, OpenResources, FatalErrors],
    };
  }
}
