import { SetMetadata } from '@nestjs/common';
import type { BodyKind } from '../request-bodies/request-bodies';
import type { Permission } from './access-rules';

export const ACCESS = 'access';

export interface AccessDeclaration {
  permission: Permission | 'anyone';
  /** How to read the body, when it may hold an `api_key`. */
  body?: BodyKind;
}

/** Says who may call a route, which `@Serves` does for a declared one. A route without it is refused to everyone. */
export function Access(
  permission: AccessDeclaration['permission'],
  body?: AccessDeclaration['body'],
): MethodDecorator & ClassDecorator {
  return SetMetadata<string, AccessDeclaration>(ACCESS, { permission, body });
}
