import { type DynamicModule, Module } from '@nestjs/common';
import { CqrsModule } from '@nestjs/cqrs';
import { AppModule } from './app.module';
import { HttpModule } from './http/http.module';
import { OpenApiModule } from './http/openapi/openapi.module';
import { BackgroundJobsModule } from './runtime/background-jobs/background-jobs.module';
import { HealthModule } from './runtime/health/health.module';
import { RuntimeModule, type RuntimeParts } from './runtime/runtime.module';
import type { Settings } from './runtime/settings/settings';
import { SettingsModule } from './runtime/settings/settings.module';
import { StoresModule } from './runtime/stores/stores.module';

/** Chooses the modules that a process runs, by its role. */
@Module({})
export class ServerModule {
  static forRoot(settings: Settings, runtime: RuntimeParts): DynamicModule {
    return {
      module: ServerModule,
      imports: [
        CqrsModule.forRoot(),
        SettingsModule.forRoot(settings),
        RuntimeModule.forRoot(runtime),
        StoresModule,
        HttpModule,
        ...(settings.role === 'projector' ? [HealthModule] : [AppModule, HealthModule, OpenApiModule]),
        ...(settings.role === 'api' ? [] : [BackgroundJobsModule]),
      ],
    };
  }
}
