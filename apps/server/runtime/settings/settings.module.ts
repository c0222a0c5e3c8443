import { type DynamicModule, Global, Module } from '@nestjs/common';
import { Integrations } from './integrations';
import { SETTINGS, type Settings } from './settings';

@Global()
@Module({})
export class SettingsModule {
  static forRoot(settings: Settings): DynamicModule {
    return {
      module: SettingsModule,
      providers: [
        { provide: SETTINGS, useValue: settings },
        { provide: Integrations, useFactory: () => new Integrations(settings.config, process.env) },
      ],
      exports: [SETTINGS, Integrations],
    };
  }
}
