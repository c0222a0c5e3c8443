import { NestFactory } from '@nestjs/core';
import type { NestFastifyApplication } from '@nestjs/platform-fastify';
import 'reflect-metadata';
import { createFastifyAdapter } from './http/fastify-adapter';
import { Metrics } from './runtime/health/metrics';
import { createLogger } from './runtime/logger';
import { OpenResources } from './runtime/open-resources';
import type { Settings } from './runtime/settings/settings';
import { ServerModule } from './server.module';

/** Opens the stores and starts the background work. If that fails, nothing is left open. */
export async function createApplication(settings: Settings): Promise<NestFastifyApplication> {
  const logger = createLogger(settings.logLevel);
  const metrics = new Metrics();
  const resources = new OpenResources();
  let application: NestFastifyApplication | undefined;
  try {
    application = await NestFactory.create<NestFastifyApplication>(
      ServerModule.forRoot(settings, { logger, metrics, resources }),
      createFastifyAdapter(logger, metrics, settings.limits),
      { bodyParser: false, logger: false, abortOnError: false },
    );
    return await application.init();
  } catch (error) {
    await (application ?? resources).close();
    throw error;
  }
}
