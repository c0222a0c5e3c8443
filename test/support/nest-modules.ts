import type { DynamicModule, Type } from '@nestjs/common';
import 'reflect-metadata';
import type { Role } from '../../apps/server/runtime/settings/settings';
import { ServerModule } from '../../apps/server/server.module';

function withImports(entry: Type | DynamicModule): Type[] {
  const { module, imports = [] } = 'module' in entry ? entry : { module: entry };
  return [module, ...[...imports, ...(Reflect.getMetadata('imports', module) ?? [])].flatMap(withImports)];
}

/** The modules of a server in that role, read from their decorators: nothing is opened. */
export const modulesOf = (role: Role): Type[] => [
  ...new Set(withImports(ServerModule.forRoot({ role } as any, {} as any))),
];

export const controllersOf = (role: Role): Type[] =>
  modulesOf(role).flatMap((module) => Reflect.getMetadata('controllers', module) ?? []);
