import { applyDecorators, SetMetadata } from '@nestjs/common';
import { ApiBearerAuth } from '@nestjs/swagger';
import type { BodyKind } from '../request-bodies/request-bodies';
import type { Permission } from './access-rules';

export const ACCESS = 'access';

export interface AccessDeclaration {
  permission: Permission | 'anyone';
  /** How to read the body, when it may hold an `api_key`. */
  body?: BodyKind;
}

/** Says who may call a route. A route without it is refused to everyone. */
export function Access(
  permission: AccessDeclaration['permission'],
  body?: AccessDeclaration['body'],
): MethodDecorator & ClassDecorator {
  const declaration = SetMetadata<string, AccessDeclaration>(ACCESS, { permission, body });
  return permission === 'anyone' ? declaration : applyDecorators(declaration, ApiBearerAuth());
}
